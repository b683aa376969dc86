module Data.List.NonEmpty
  ( NonEmpty((:|)), nonEmpty, fromList, toList, head, tail, last, init, singleton, (<|), cons
  , uncons, length, (!!), map, reverse, sort, sortBy, sortWith, nub, take, drop, filter, takeWhile
  , dropWhile, partition, zip, zipWith, group, groupBy
  ) where

import Model.NonEmpty
