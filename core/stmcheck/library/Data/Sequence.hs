module Data.Sequence
  ( Seq(Empty, (:<|), (:|>))
  , ViewL(EmptyL, (:<)), ViewR(EmptyR, (:>)), empty, singleton, fromList, replicate, (<|)
  , (|>), (><), null, length, viewl, viewr, lookup, (!?), index, take, drop, deleteAt, splitAt
  , insertAt, update, adjust, adjust', filter, takeWhileL, dropWhileL, takeWhileR, dropWhileR
  , spanl, breakl, partition, findIndexL, elemIndexL, reverse, sort, sortBy, sortOn, zip
  ) where

import Model.Sequence
