module OldBesideAState (Clock, start, tick, half) where

import Control.Concurrent.STM
import System.IO.Unsafe (unsafePerformIO)

newtype Clock = Clock {time :: TVar Int}

-- Only the conjuncts at the top stand alone: the last clause is never assumed.
{- STM invariant Clock{time} | time >= old time && time > 0 && (old time > 5 ==> time > 5) -}

start :: STM Clock
start = Clock <$> newTVar 0 -- expect: violated

tick, half :: Clock -> STM ()
tick c = modifyTVar' (time c) (* 2) -- expect: proved
half c = modifyTVar' (time c) (`div` 2) -- expect: violated

epoch :: TVar Int
epoch = unsafePerformIO (newTVarIO 0)
{-# NOINLINE epoch #-}

{- STM invariant epoch >= old epoch && epoch >= 1 -} -- expect: violated
