module GHC.Word (Word, Word8, Word16, Word32, Word64) where

import Model.Prim
