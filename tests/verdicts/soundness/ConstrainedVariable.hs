module ConstrainedVariable (Gauge, copy) where

import Control.Concurrent.STM
import System.IO.Unsafe (unsafePerformIO)

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

make :: n -> TVar n
make n = unsafePerformIO (newTVarIO n)

-- A function of its dictionary, so each use can be another variable.
scratch :: Num n => TVar n
scratch = make 0

copy :: Gauge -> IO ()
copy g = atomically $ do -- expect: not-proved
  writeTVar scratch (1 :: Int)
  n <- readTVar scratch
  writeTVar (level g) (n - 1)
