module Data.Containers
  ( member, notMember, union, difference, intersection, keys, insertSet, deleteSet, setFromList
  , singletonSet, setToList, lookup, insertMap, deleteMap, insertWith, adjustMap, alterMap
  , mapFromList, mapToList, findWithDefault, singletonMap
  ) where

import Model.Classy
