module Data.ByteString
  ( ByteString, empty, append, concat, intercalate, null, length, tail, init, reverse, copy, take
  , drop, splitAt, isPrefixOf, isSuffixOf, pack, unpack, singleton, cons, snoc, head, last, uncons
  , index
  ) where

import Model.ByteString
