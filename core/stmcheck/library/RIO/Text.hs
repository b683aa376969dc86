module RIO.Text
  ( encodeUtf8, Text, pack, unpack, empty, singleton, cons, snoc, append, concat, unwords, unlines
  , intercalate, null, length, uncons, reverse, take, drop, map, filter, takeWhile, dropWhile, all
  , any, isPrefixOf, isSuffixOf, isInfixOf, stripPrefix, lines, words, toLower, toUpper, toCaseFold
  , strip, stripStart, stripEnd
  ) where

import Model.Char8 hiding (cons, lines, pack, singleton, snoc, unlines, unpack, unwords, words)
import Model.StrictText
