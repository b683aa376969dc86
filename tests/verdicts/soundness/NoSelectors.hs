{-# LANGUAGE NoFieldSelectors, NamedFieldPuns #-}
module NoSelectors (Gauge, set) where

import Control.Concurrent.STM

data Gauge = Gauge { level :: TVar Int, other :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

other :: Gauge -> TVar Int
other Gauge{level} = level

set :: Gauge -> IO ()
set g = atomically (writeTVar (other g) (-1)) -- expect: not-proved
