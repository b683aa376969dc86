module Data.HashSet
  ( HashSet, empty, singleton, fromList, insert, delete, member, null, size, isSubsetOf, union
  , unions, difference, intersection, filter, map, toList, foldr, foldl'
  ) where

import Model.HashSet
