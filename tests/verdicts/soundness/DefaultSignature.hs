{-# LANGUAGE DefaultSignatures, DeriveAnyClass, ScopedTypeVariables #-}
module DefaultSignature (Gauge, set) where

import Control.Concurrent.STM
import Data.Word (Word8)

data Gauge = Gauge { level :: TVar Integer }
{- STM invariant Gauge{level} | level >= 100 -}

class Wide a where
  wide :: Integral n => a -> n -> Integer
  default wide :: forall k. (Integral a, Integral k) => a -> k -> Integer
  wide _ _ = toInteger (300 :: k)
instance Wide Int

set :: Gauge -> IO ()
set g = atomically (writeTVar (level g) (wide (1 :: Int) (1 :: Word8))) -- expect: not-proved
