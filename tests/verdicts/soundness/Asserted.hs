module Asserted (Gauge, set) where

import Control.Concurrent.STM
import Control.Exception (assert)

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

-- With -O, GHC drops the assertion.
set :: Gauge -> Int -> IO ()
set g n = assert (n >= 0) $ atomically (writeTVar (level g) n) -- expect: not-proved
