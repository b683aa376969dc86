module Rewritten (Gauge, step, plain) where

import Control.Concurrent.STM

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

next, same :: Int -> Int
next n = n + 1
same n = n
{-# NOINLINE next #-}
{-# RULES
"next" [1] forall (n :: Int). next (same n) = n - 1
  #-}

step, plain :: Gauge -> IO ()
step g = atomically (modifyTVar' (level g) (next . same)) -- expect: unknown
plain g = atomically (modifyTVar' (level g) same) -- expect: proved
