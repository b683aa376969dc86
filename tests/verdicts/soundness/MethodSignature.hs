{-# LANGUAGE InstanceSigs, ScopedTypeVariables #-}
module MethodSignature (Gauge, set) where

import Control.Concurrent.STM
import Data.Word (Word8)

data Gauge = Gauge { level :: TVar Integer }
{- STM invariant Gauge{level} | level >= 100 -}

class Scale s where scale :: Integral n => s -> n -> Integer

instance Scale () where
  scale :: forall m. Integral m => () -> m -> Integer
  scale _ _ = toInteger (300 :: m)

set :: Gauge -> IO ()
set g = atomically (writeTVar (level g) (scale () (0 :: Word8))) -- expect: violated
