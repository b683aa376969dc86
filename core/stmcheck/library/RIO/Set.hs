module RIO.Set
  ( Set, empty, singleton, fromList, insert, delete, member, notMember, null, size, isSubsetOf
  , isProperSubsetOf, union, difference, (\\), intersection, unions, filter, partition, split, map
  , toList, elems, toAscList, toDescList, foldr, foldr', foldl, foldl', lookupMin, lookupMax
  , lookupLT, lookupLE, lookupGT, lookupGE, deleteMin, deleteMax, minView, maxView
  ) where

import Model.Set
