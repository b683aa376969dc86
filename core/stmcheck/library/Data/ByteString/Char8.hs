module Data.ByteString.Char8
  ( ByteString, empty, append, concat, intercalate, null, length, tail, init, reverse, copy, take
  , drop, splitAt, isPrefixOf, isSuffixOf, pack, unpack, singleton, cons, snoc, head, last, words
  , lines, unwords, unlines
  ) where

import Model.ByteString hiding (pack, unpack, singleton, cons, snoc, head, last)
import Model.Char8
