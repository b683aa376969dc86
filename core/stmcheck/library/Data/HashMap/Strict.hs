module Data.HashMap.Strict
  ( HashMap, empty, null, size, member, lookup, (!?), (!), findWithDefault, lookupDefault, delete
  , union, unions, difference, intersection, isSubmapOf, filter, filterWithKey, toList, keys, elems
  , keysSet, foldr, foldl', foldrWithKey, foldlWithKey', singleton, fromList, fromListWith, insert
  , insertWith, adjust, update, alter, alterF, unionWith, map, mapWithKey, mapMaybe
  , mapMaybeWithKey, traverseWithKey
  ) where

import Model.HashMap hiding
  ( singleton, fromList, fromListWith, insert, insertWith, adjust, update, alter, alterF, unionWith
  , map, mapWithKey, mapMaybe, mapMaybeWithKey, traverseWithKey
  )
import Model.HashSet (keysSet)
import Model.StrictHashMap
