{-# LANGUAGE NoImplicitPrelude #-}
module InGhcBase (Gauge, lower, force) where

import GHC.Base
import GHC.Conc
import GHC.Num

newtype Gauge = Gauge {level :: TVar Int}
{- STM invariant Gauge{level} | level >= 0 -}

lower, force :: Gauge -> IO ()
lower (Gauge v) = atomically $ readTVar v >>= \n -> when (n > 0) $ writeTVar v (n - 1) -- expect: proved
force (Gauge v) = atomically $ readTVar v >>= \n -> writeTVar v $! n - 1 -- expect: violated invariant-broken
