module Data.Text.Lazy (Text, fromStrict, toStrict, pack, unpack, empty, append, null, length) where

import Model.LazyText
