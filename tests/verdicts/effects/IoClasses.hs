{-# LANGUAGE FlexibleContexts, GeneralizedNewtypeDeriving, UndecidableInstances #-}
module IoClasses where

import Control.Concurrent.Class.MonadSTM.Strict
import Control.Monad
import Control.Monad.Class.MonadAsync
import Control.Monad.Class.MonadFork
import Control.Monad.Class.MonadSay
import Control.Monad.Class.MonadThrow
import Control.Monad.Class.MonadTimer.SI
import Control.Monad.Class.MonadTime.SI
import Control.Monad.Except (ExceptT)
import Control.Tracer

data Pool m = Pool {free :: StrictTVar m Int, waiting :: StrictTQueue m Int}

{- STM invariant Pool{..} | free >= 0 -}

data Exhausted = Exhausted deriving Show
instance Exception Exhausted

newPool, newBroken :: MonadLabelledSTM m => m (Pool m)
newPool = do  -- expect newPool: proved
  var <- newTVarIO 4
  labelTVarIO var "free"
  Pool var <$> newTQueueIO
newBroken = Pool <$> newTVarIO (-1) <*> newTQueueIO  -- expect newBroken: violated

acquire, grab, orThrow, undone, wrongHandler :: (MonadSTM m, MonadCatch (STM m)) => Pool m -> m ()
acquire p = atomically $ do  -- expect: proved
  n <- readTVar (free p)
  check (n > 0)
  writeTVar (free p) (n - 1)
grab p = atomically (modifyTVar (free p) (subtract 1))  -- expect: violated
orThrow p = atomically $ do  -- expect: proved
  n <- stateTVar (free p) (\k -> (k, k - 1))
  when (n == 0) (throwIO Exhausted)
undone p = atomically $  -- expect: proved
  (writeTVar (free p) (-1) >> throwIO Exhausted) `catch` \Exhausted -> return ()
wrongHandler p = atomically $  -- expect: violated
  throwIO Exhausted `catch` \Exhausted -> writeTVar (free p) (-1)

strictWrite :: MonadSTM m => Pool m -> m ()
strictWrite p = atomically (writeTVar (free p) 0 >> writeTQueue (waiting p) (head []))  -- expect: violated

adjust :: MonadSTM m => StrictTVar m Int -> Int -> m ()
adjust var n = atomically (modifyTVar var (+ n))  -- expect: violated

viaVariable :: MonadSTM m => Pool m -> m ()
viaVariable p = adjust (free p) (-1)

inThreads, inBadThread, inCleanUp, afterTimeout
  :: (MonadAsync m, MonadFork m, MonadMask m, MonadTimer m, MonadSay m) => Pool m -> m ()
inThreads p = do  -- expect inThreads: proved
  _ <- forkIO (labelThisThread "worker" >> threadDelay 0.5 >> atomically (writeTVar (free p) 1))
  withAsync (say "hello") $ \thread -> atomically (waitSTM thread >> writeTVar (free p) 2)
inBadThread p = race_ (say "hello") (atomically (writeTVar (free p) (-1)))  -- expect: violated
inCleanUp p = say "hello" `finally` atomically (writeTVar (free p) (-1))  -- expect: violated
afterTimeout p = do
  done <- timeout 1 (return (1 :: Int))
  atomically (writeTVar (free p) (maybe (-1) id done))  -- expect: violated

traced :: MonadSTM m => Tracer m Int -> Pool m -> m ()
traced tracer p = do
  n <- readTVarIO (free p)
  traceWith tracer n
  atomically (writeTVar (free p) n)  -- expect: proved

timed :: (MonadSTM m, MonadMonotonicTime m) => Pool m -> m ()
timed p = do
  now <- getMonotonicTime
  atomically (writeTVar (free p) (if diffTime (addTime 1 now) now > 0 then 1 else -1))  -- expect: proved

newtype Failing a = Failing (ExceptT Int IO a) deriving (Functor, Applicative, Monad, MonadSTM)

notAnError :: Pool Failing -> Failing ()
notAnError p = do
  _ <- atomically (pure (Left 1 :: Either Int Int))
  atomically (writeTVar (free p) (-1))  -- expect: not-proved
