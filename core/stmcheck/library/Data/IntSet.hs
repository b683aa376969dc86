module Data.IntSet
  ( IntSet, Key, empty, singleton, fromList, insert, delete, member, notMember, null, size
  , isSubsetOf, isProperSubsetOf, disjoint, union, unions, difference, (\\), intersection, filter
  , partition, split, map, toList, elems, toAscList, toDescList, foldr, foldr', foldl, foldl'
  , lookupLT, lookupLE, lookupGT, lookupGE, findMin, findMax, deleteMin, deleteMax, deleteFindMin
  , deleteFindMax, minView, maxView
  ) where

import Model.IntMap (IntSet, Key)
import Model.Set
