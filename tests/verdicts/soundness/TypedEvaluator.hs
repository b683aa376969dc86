{-# LANGUAGE GADTs #-}
-- The recursive call is at a hidden type, so what it gives is lost track of.
module TypedEvaluator (Gauge, lower, thrown) where

import Control.Concurrent.STM
import Control.Exception
import Control.Monad

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

data Code a where
  Quote :: Gauge -> Code Gauge
  Bare :: TVar Int -> Code (TVar Int)
  Wrap :: Code a -> Code (Maybe a)

run :: Code a -> a
run (Quote g) = g
run (Bare v) = v
run (Wrap inner) = Just (run inner)

lower :: Gauge -> IO ()
lower g = forM_ (run (Wrap (Quote g))) $ \it ->
  atomically (writeTVar (level it) (-1)) -- expect lower: not-proved

data Carrier = Carrier (TVar Int)
instance Show Carrier where show _ = ""
instance Exception Carrier

thrown :: Gauge -> IO ()
thrown g = forM_ (run (Wrap (Bare (level g)))) $ \v -> -- expect thrown: not-proved
  evaluate (throw (Carrier v)) `catch` \(Carrier w) -> atomically (writeTVar w (-1))
