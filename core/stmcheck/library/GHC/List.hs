-- Its functions on lists are modelled by those on any Foldable.
module GHC.List
  ( (++), map, foldr, head, tail, last, init, (!!), filter, reverse, lookup, take, drop, takeWhile
  , dropWhile, splitAt, span, break, replicate, repeat, iterate, cycle, scanl, scanl1, scanr, scanr1
  , zip, zip3, zipWith, zipWith3, unzip, unzip3, null, length, sum, product, elem, notElem, all, any
  , and, or, concat, concatMap, maximum, minimum, foldl, foldl1, foldr1, foldl', foldl1', uncons
  ) where

import Model.Base hiding (concatMap)
import Model.List
import Model.MoreList
