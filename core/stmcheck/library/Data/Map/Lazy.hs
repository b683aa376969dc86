module Data.Map.Lazy
  ( Map, empty, lookup, (!), (!?), findWithDefault, member, notMember, null, size, lookupLT
  , lookupLE, lookupGT, lookupGE, isSubmapOf, isSubmapOfBy, disjoint, delete, union, unions
  , difference, (\\), intersection, mapKeys, filter, filterWithKey, partition, partitionWithKey
  , split, splitLookup, toList, keys, elems, assocs, toAscList, toDescList, foldr, foldr', foldl
  , foldl', foldrWithKey, foldrWithKey', foldlWithKey, foldlWithKey', foldMapWithKey, lookupMin
  , lookupMax, findMin, findMax, deleteMin, deleteMax, deleteFindMin, deleteFindMax, minView
  , maxView, minViewWithKey, maxViewWithKey, elemAt, singleton, fromList, fromListWith, insert
  , insertWith, insertWithKey, insertLookupWithKey, adjust, adjustWithKey, update, updateWithKey
  , updateLookupWithKey, alter, alterF, unionWith, unionWithKey, unionsWith, differenceWith
  , intersectionWith, map, mapWithKey, mapMaybe, mapMaybeWithKey, traverseWithKey, keysSet
  , restrictKeys, withoutKeys
  , fromSet
  ) where

import Model.Map
import Model.Set (fromSet, keysSet, restrictKeys, withoutKeys)
