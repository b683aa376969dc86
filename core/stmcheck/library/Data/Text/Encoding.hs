module Data.Text.Encoding (decodeLatin1, encodeUtf8) where

import Model.Char8
