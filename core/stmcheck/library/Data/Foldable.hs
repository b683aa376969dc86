module Data.Foldable
  ( Foldable(toList, foldr, foldMap), fold, foldl, foldl', foldr', foldl1, foldr1, null, length
  , elem, notElem, maximum, minimum, sum, product, maximumBy, minimumBy, and, or, any, all
  , concat, concatMap, find, foldlM, foldrM, traverse_, for_, sequenceA_, asum, mapM_, forM_
  , sequence_, msum, foldMap'
  ) where

import Model.Base hiding (concatMap)
import Model.List
import Model.Monad
import Model.MoreList
