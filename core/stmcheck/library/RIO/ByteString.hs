module RIO.ByteString
  ( ByteString, pack, unpack, empty, singleton, cons, snoc, append, concat, intercalate, null
  , length, uncons, index, reverse, copy, take, drop, splitAt, isPrefixOf, isSuffixOf
  ) where

import Model.ByteString
