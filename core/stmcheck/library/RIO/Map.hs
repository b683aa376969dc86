module RIO.Map
  ( Map, lookup, size, toList, keys, elems, filter, union, lookupMax, deleteMax, null, member
  , notMember, findWithDefault, (!?), lookupLT, lookupLE, lookupGT, lookupGE, isSubmapOf
  , isSubmapOfBy, empty, delete, unions, difference, (\\), intersection, mapKeys, filterWithKey
  , partition, partitionWithKey, split, splitLookup, assocs, toAscList, toDescList, foldr, foldr'
  , foldl, foldl', foldrWithKey, foldrWithKey', foldlWithKey, foldlWithKey', foldMapWithKey
  , lookupMin, deleteMin, minViewWithKey, maxViewWithKey, minView, maxView, elemAt, keysSet
  , restrictKeys, withoutKeys, singleton, fromList, fromListWith, fromSet, insert, insertWith
  , insertWithKey, insertLookupWithKey, adjust, adjustWithKey, update, updateWithKey
  , updateLookupWithKey, alter, alterF, unionWith, unionWithKey, unionsWith, differenceWith
  , intersectionWith, map, mapWithKey, mapMaybe, mapMaybeWithKey, traverseWithKey
  ) where

import Model.Map hiding (adjust, adjustWithKey, alter, alterF, differenceWith, fromList,
  fromListWith, insert, insertLookupWithKey, insertWith, insertWithKey, intersectionWith, map,
  mapMaybe, mapMaybeWithKey, mapWithKey, singleton, traverseWithKey, unionWith, unionWithKey,
  unionsWith, update, updateLookupWithKey, updateWithKey)
import Model.Set hiding ((\\), delete, deleteMax, deleteMin, difference, elemAt, elems, empty,
  filter, foldl, foldl', foldr, foldr', fromList, fromSet, insert, intersection, lookupGE,
  lookupGT, lookupLE, lookupLT, lookupMax, lookupMin, map, maxView, member, minView,
  notMember, null, partition, singleton, size, split, toAscList, toDescList, toList, union,
  unions)
import Model.StrictMap
