module RIO.List
  ( (++), map, foldr, filter, reverse, lookup, take, drop, takeWhile, dropWhile, splitAt, span
  , break, replicate, repeat, iterate, cycle, scanl, scanl1, scanr, scanr1, zip, zip3, zipWith
  , zipWith3, unzip, unzip3, lines, unlines, unwords, null, length, sum, product, elem, notElem, all
  , any, and, or, concat, concatMap, foldl, words, foldl', unfoldr, genericLength, find, findIndex
  , findIndices, elemIndex, elemIndices, isPrefixOf, isSuffixOf, isInfixOf, isSubsequenceOf
  , stripPrefix, uncons, partition, dropWhileEnd, inits, tails, group, groupBy, intersperse
  , intercalate, transpose, nub, nubBy, delete, deleteBy, (\\), union, intersect, insert, insertBy
  , sort, sortBy, sortOn
  ) where

import Model.Base hiding (concatMap)
import Model.List
import Model.MoreList
