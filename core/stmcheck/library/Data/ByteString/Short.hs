module Data.ByteString.Short
  ( ShortByteString, toShort, fromShort, pack, unpack, empty, null, length
  ) where

import Model.ShortByteString
