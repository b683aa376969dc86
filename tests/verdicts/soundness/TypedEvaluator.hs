{-# LANGUAGE GADTs #-}
-- The recursive call is at a hidden type, so what it gives is lost track of.
module TypedEvaluator (Gauge, lower) where

import Control.Concurrent.STM
import Control.Monad

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

data Code a where
  Quote :: Gauge -> Code Gauge
  Wrap :: Code a -> Code (Maybe a)

run :: Code a -> a
run (Quote g) = g
run (Wrap inner) = Just (run inner)

lower :: Gauge -> IO ()
lower g = forM_ (run (Wrap (Quote g))) $ \it ->
  atomically (writeTVar (level it) (-1)) -- expect lower: not-proved
