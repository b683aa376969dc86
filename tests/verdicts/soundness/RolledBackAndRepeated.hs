module RolledBackAndRepeated (Gauge, Clock, bad, good, twice, released, rising, awaited) where

import Control.Applicative
import Control.Concurrent.Async
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Control.Monad.IO.Class
import Data.IORef

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

newtype Carrying = Carrying Gauge
instance Show Carrying where show _ = ""
instance Exception Carrying

-- An exception leaves a new variable with what it held at first.
bad, good :: IO ()
bad = atomically $ do
  x <- newTVar (-1)
  writeTVar x 1
  throwSTM (Carrying (Gauge x)) -- expect: violated
good = atomically $ do
  x <- newTVar 1
  writeTVar x (-1)
  throwSTM (Carrying (Gauge x)) -- expect: proved

-- In a monad of lists, the last statement runs twice.
twice :: (Alternative m, MonadIO m) => Gauge -> m ()
twice g = do
  x <- liftIO (newTVarIO 1)
  pure () <|> pure ()
  liftIO (atomically (readTVar x >>= writeTVar (level g) >> writeTVar x (-1))) -- expect: unknown

data Clock = Clock { ticks :: TVar Int, total :: TVar Int }
{- STM invariant Clock{ticks} | ticks <= old ticks + 1 -}
{- STM invariant Clock{total} | total >= old total -}

-- Whoever gets these may run them twice in one transaction.
released, rising :: Clock -> IO (IORef (STM ()))
released c = newIORef (modifyTVar (ticks c) (+ 1)) -- expect: unknown
rising c = newIORef (modifyTVar (total c) (+ 1)) -- expect: proved

awaited :: Gauge -> Int -> IO ()
awaited g n = do
  concurrently_ (when (n < 0) (throwIO Overflow)) (return ())
  atomically (writeTVar (level g) n) -- expect: not-violated
