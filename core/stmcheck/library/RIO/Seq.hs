module RIO.Seq
  ( Seq(Empty, (:<|), (:|>))
  , ViewL(..), ViewR(..), empty, singleton, fromList, replicate, (<|), (|>), (><), null, length
  , viewl, viewr, lookup, (!?), index, take, drop, deleteAt, splitAt, insertAt, update, adjust
  , adjust', filter, takeWhileL, dropWhileL, takeWhileR, dropWhileR, spanl, breakl, partition
  , findIndexL, elemIndexL, reverse, sort, sortBy, zip
  ) where

import Model.Sequence
