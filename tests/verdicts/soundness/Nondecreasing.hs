{-# LANGUAGE NondecreasingIndentation #-}
module Nondecreasing (Gauge, set) where

import Control.Concurrent.STM
import Control.Monad

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

set :: Gauge -> Bool -> IO ()
set g c = atomically $ do -- expect set: not-proved
  writeTVar (level g) (-1)
  when c $ do
  writeTVar (level g) 1
  writeTVar (level g) 0
