module PromiseNotForced (Gauge, set) where

import Control.Concurrent.STM

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

-- The promise holds whenever the call ends, and nothing here waits for that.
{- STM contract down :: n:Ok -> {r | n >= 0 && r >= 0} -}
down :: Int -> Int
down n = if n == 0 then 0 else down (n - 1)

set :: Gauge -> TVar Int -> Int -> IO ()
set g spare n = atomically (writeTVar spare (down n) >> writeTVar (level g) n) -- expect: not-proved
