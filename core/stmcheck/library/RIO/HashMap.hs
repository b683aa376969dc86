module RIO.HashMap
  ( HashMap, empty, null, size, member, lookup, lookupDefault, delete, union, unions, difference
  , intersection, filter, filterWithKey, toList, keys, elems, foldr, foldl', foldrWithKey
  , foldlWithKey', singleton, fromList, fromListWith, insert, insertWith, adjust, update, alter
  , unionWith, map, mapWithKey, mapMaybe, mapMaybeWithKey, traverseWithKey
  ) where

import Model.HashMap hiding (adjust, alter, fromList, fromListWith, insert, insertWith, map,
  mapMaybe, mapMaybeWithKey, mapWithKey, singleton, traverseWithKey, unionWith, update)
import Model.StrictHashMap
