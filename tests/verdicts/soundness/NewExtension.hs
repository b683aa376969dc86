{-# LANGUAGE UnliftedDatatypes #-}
module NewExtension (Gauge, set) where

import Control.Concurrent.STM

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

set :: Gauge -> IO ()
set g = atomically (writeTVar (level g) 0) -- expect set: unknown
