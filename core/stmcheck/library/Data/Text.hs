module Data.Text
  ( Text, pack, unpack, empty, singleton, cons, snoc, append, concat, unwords, unlines, intercalate
  , null, length, uncons, head, last, tail, init, reverse, take, drop, map, filter, takeWhile
  , dropWhile, all, any, isPrefixOf, isSuffixOf, isInfixOf, stripPrefix, lines, words, toLower
  , toUpper, toCaseFold, strip, stripStart, stripEnd
  ) where

import Model.StrictText
