module RIO.HashSet
  ( HashSet, empty, singleton, fromList, insert, delete, member, null, size, union, difference
  , intersection, unions, filter, map, toList, foldr, foldl'
  ) where

import Model.HashSet
