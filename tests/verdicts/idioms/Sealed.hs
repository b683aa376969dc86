-- An action from outside can write a new variable only if something has led it there.
module Sealed (Count, apart, record, viaAction, viaRecord, viaClosure, viaList, returned, later) where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Monad

newtype Count = Count (TVar Int)

{- STM invariant Count n | even n -}

around :: TVar Int -> STM () -> STM ()
around v act = modifyTVar' v succ >> act >> modifyTVar' v succ

-- expect apart: proved
{- STM invariant in apart | even n -}
apart :: TQueue (STM ()) -> IO ()
apart jobs = do
  n <- newTVarIO (0 :: Int)
  forever $ atomically (readTQueue jobs >>= around n)

-- expect record: proved
record :: TQueue (STM ()) -> IO ()
record jobs = do
  count <- Count <$> newTVarIO 0
  let Count n = count
  forever $ atomically (readTQueue jobs >>= around n)

-- Doubling keeps a number even, but not in the middle of `around`.
{- STM invariant in viaAction | even n -}
viaAction :: TQueue (STM ()) -> IO ()
viaAction jobs = do
  n <- newTVarIO (0 :: Int)
  atomically (writeTQueue jobs (modifyTVar' n (* 2)))
  atomically (readTQueue jobs >>= around n) -- expect: unknown

{- STM invariant in later | even n -}
later :: TQueue (STM ()) -> IO ()
later jobs = do
  n <- newTVarIO (0 :: Int)
  _ <- forkIO $ atomically (readTQueue jobs >>= around n) -- expect: unknown
  atomically (writeTQueue jobs (modifyTVar' n (* 2)))

viaRecord :: TVar (Maybe Count) -> TQueue (STM ()) -> IO ()
viaRecord shelf jobs = do
  n <- newTVarIO 0
  atomically (writeTVar shelf (Just (Count n)))
  atomically (readTQueue jobs >>= around n) -- expect: unknown

{- STM invariant in viaClosure | even n -}
viaClosure :: ((Int -> STM ()) -> IO ()) -> TQueue (STM ()) -> IO ()
viaClosure offer jobs = do
  n <- newTVarIO (0 :: Int)
  offer (\k -> modifyTVar' n (* (2 * k)))
  atomically (readTQueue jobs >>= around n) -- expect: unknown

-- expect viaList: not-proved
{- STM invariant in viaList | even n -}
viaList :: Int -> IO ()
viaList k = do
  n <- newTVarIO (0 :: Int)
  atomically (around n (last (map (\m -> modifyTVar' n (* (2 * m))) (0 : [1 .. k]))))

{- STM invariant in returned | even n -}
returned :: TQueue (STM ()) -> IO (STM ())
returned jobs = do
  n <- newTVarIO (0 :: Int)
  _ <- forkIO $ atomically (readTQueue jobs >>= around n) -- expect: unknown
  pure (modifyTVar' n (* 2))
