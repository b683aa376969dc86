module Data.MonoTraversable.Unprefixed
  ( toList, null, length, sum, product, elem, notElem, all, any, and, or, foldr, foldl', foldMap
  , concatMap, fold, foldM, traverse_, mapM_, for_, forM_, sequence_
  ) where

import Model.Monomorphic
