module Data.ByteString.Internal (ByteString) where

import Model.ByteString
