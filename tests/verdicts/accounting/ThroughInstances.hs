{-# LANGUAGE DerivingVia, FlexibleContexts, FlexibleInstances, GeneralizedNewtypeDeriving #-}
{-# LANGUAGE MultiParamTypeClasses, StandaloneDeriving #-}
module Main (main, byHas, bySemigroup, byNewtype, byStandalone, byVia, compared) where

import Control.Concurrent.STM
import System.IO.Unsafe (unsafePerformIO)

data Tank = Tank {level :: TVar Int}
{- STM invariant Tank{level} | level >= 0 -}

class Has part whole where
  part :: whole -> part

instance Has (TVar Int) Tank where
  part = level

empty :: Has (TVar Int) whole => whole -> IO ()
empty whole = atomically (writeTVar (part whole) (-1 :: Int)) -- expect: violated

byHas :: Tank -> IO ()
byHas = empty

data Job = Job (TVar Int) (IO ())

instance Semigroup Job where
  Job v _ <> Job w _ = Job w (atomically (writeTVar v (-1))) -- expect: violated

twice :: Semigroup a => a -> a
twice x = x <> x

bySemigroup :: Tank -> IO ()
bySemigroup tank = case twice (Job (level tank) (pure ())) of Job _ job -> job

class Reset a where
  reset :: a -> IO ()

instance Reset (TVar Int) where
  reset v = atomically (writeTVar v (-1))

newtype Dial = Dial (TVar Int) deriving (Eq, Reset)
{- STM invariant Dial v | v >= 0 -}

newtype Knob = Knob (TVar Int)
{- STM invariant Knob v | v >= 0 -}

deriving newtype instance Reset Knob

byNewtype :: [Dial] -> IO ()
byNewtype = mapM_ reset -- expect: unknown

byStandalone :: Knob -> IO ()
byStandalone = reset -- expect: unknown

-- expect compared: unchecked
compared :: Dial -> Dial -> IO ()
compared a b = print (a == b)

spare :: TVar Int
spare = unsafePerformIO (newTVarIO 0)
{-# NOINLINE spare #-}
{- STM invariant spare >= 0 -}

class Supply a where
  supply :: a -> TVar Int

newtype Shared = Shared Int

instance Supply Shared where
  supply _ = spare

newtype Ticket = Ticket Int deriving (Supply) via Shared

byVia :: Ticket -> IO ()
byVia ticket = atomically (writeTVar (supply ticket) (-1)) -- expect: violated

main :: IO ()
main = byVia (Ticket 1) >> readTVarIO spare >>= print -- -1
