module Data.List
  ( map, (++), filter, head, last, tail, init, (!!), null, length, reverse, and, or, any, all
  , concat, concatMap, foldl, foldl1, foldr1, elem, notElem, maximum, minimum, sum, product, scanl
  , scanl1, scanr, scanr1, iterate, repeat, replicate, cycle, take, drop, takeWhile, dropWhile
  , span, break, splitAt, lookup, zip, zip3, zipWith, zipWith3, unzip, unzip3, lines, words
  , unlines, unwords, foldr, foldl', foldl1', maximumBy, minimumBy, unfoldr, genericLength, find
  , findIndex, findIndices, elemIndex, elemIndices, isPrefixOf, isSuffixOf, isInfixOf
  , isSubsequenceOf, stripPrefix, singleton, uncons, partition, dropWhileEnd, inits, tails, group
  , groupBy, intersperse, intercalate, transpose, nub, nubBy, delete, deleteBy, (\\), union
  , intersect, insert, insertBy, sort, sortBy, sortOn
  ) where

import Model.Base hiding (concatMap)
import Model.List
import Model.MoreList
