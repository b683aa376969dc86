{-# LANGUAGE NoImplicitPrelude #-}
module InBasePrelude (Gauge, newGauge, lower, force) where

import BasePrelude

newtype Gauge = Gauge {level :: TVar Int}
{- STM invariant Gauge{level} | level >= 0 -}

newGauge :: IO Gauge
newGauge = fmap Gauge . newTVarIO $ 3 -- expect: proved

lower, force :: Gauge -> IO ()
lower (Gauge v) = atomically $ readTVar v >>= writeTVar v . (pred >>> max 0) -- expect: proved
force (Gauge v) = atomically $ readTVar v >>= writeTVar v . pred -- expect: violated invariant-broken
