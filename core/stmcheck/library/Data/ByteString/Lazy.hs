module Data.ByteString.Lazy
  ( ByteString, fromStrict, toStrict, fromChunks, empty, append, null, length, pack, unpack
  ) where

import Model.LazyByteString
