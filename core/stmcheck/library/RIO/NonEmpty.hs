module RIO.NonEmpty
  ( NonEmpty(..), nonEmpty, toList, tail, init, head, last, (<|), cons, uncons, length, map, reverse
  , sort, sortBy, sortWith, nub, take, drop, filter, takeWhile, dropWhile, partition, zip, zipWith
  , group, groupBy
  ) where

import Model.NonEmpty
