module Guesses where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Data.IORef

data Stock = Stock {count :: TVar Int}

{- STM invariant Stock{count} | count >= 0 -}

newtype Short = Short Int deriving Show

instance Exception Short

fromMVar, fromIORef, fromChan, fromException, tested, fromInput :: Stock -> IO ()
fromMVar s = do
  n <- newMVar 1 >>= takeMVar
  atomically (writeTVar (count s) n)  -- expect: unknown
fromIORef s = do
  n <- newIORef 1 >>= \ref -> atomicModifyIORef' ref (\k -> (k + 1, k))
  atomically (writeTVar (count s) n)  -- expect: unknown
fromChan s = do
  chan <- newChan
  writeChan chan 1
  n <- readChan chan
  atomically (writeTVar (count s) n)  -- expect: unknown
fromException s = throwIO (Short 1) `catch` \(Short n) ->
  atomically (writeTVar (count s) n)  -- expect: unknown
tested s = do
  n <- newIORef 1 >>= readIORef
  when (n > 0) $ atomically (writeTVar (count s) n)  -- expect: proved
fromInput s = do
  n <- readLn
  atomically (writeTVar (count s) n)  -- expect: violated

recordFromMVar :: MVar Stock -> IO ()
recordFromMVar var = do
  s <- readMVar var
  atomically (modifyTVar' (count s) (subtract 1))  -- expect: violated
