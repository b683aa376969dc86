{-# LANGUAGE TypeAbstractions #-}
module TypeBinder (Gauge, set) where

import Control.Concurrent.STM
import Data.Word (Word8)

data Gauge = Gauge { level :: TVar Integer }
{- STM invariant Gauge{level} | level >= 100 -}

large :: Maybe Word8 -> Integer
large (Just @t _) = toInteger (300 :: t)
large Nothing = 300

set :: Gauge -> Maybe Word8 -> IO ()
set g m = atomically (writeTVar (level g) (large m)) -- expect: not-proved
