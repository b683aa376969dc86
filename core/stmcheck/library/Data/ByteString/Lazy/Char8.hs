module Data.ByteString.Lazy.Char8
  ( ByteString, fromStrict, toStrict, fromChunks, empty, append, null, length
  ) where

import Model.LazyByteString
