{-# LANGUAGE GeneralizedNewtypeDeriving #-}
module Unlifted where

import Control.Monad.Reader
import System.IO.Unsafe
import UnliftIO
import UnliftIO.Concurrent

data Account = Account {balance :: TVar Int}

{- STM invariant Account{..} | balance >= 0 -}

total :: TVar Int
total = unsafePerformIO (newTVarIO 0)
{-# NOINLINE total #-}

{- STM invariant total >= 0 -}

count, uncount :: MonadIO m => m ()
count = atomically (modifyTVar' total (+ 1))  -- expect: proved
uncount = atomically (modifyTVar' total (subtract 1))  -- expect: violated

newtype App a = App (ReaderT Account IO a)
  deriving (Functor, Applicative, Monad, MonadIO, MonadReader Account, MonadUnliftIO)

open :: MonadIO m => m Account
open = Account <$> newTVarIO 0  -- expect open: proved

deposit, withdraw :: Int -> App ()
deposit n = do
  var <- asks balance
  atomically (checkSTM (n > 0) >> modifyTVar' var (+ n))  -- expect: proved
withdraw n = do
  var <- asks balance
  atomically (modifyTVar' var (subtract n))  -- expect: violated

anywhere, forked, raced, bracketed, handled, unlifted, unliftedWell :: MonadUnliftIO m => Account -> m ()
anywhere a = mapConcurrently_ (atomically . writeTVar (balance a)) [1, 2]  -- expect: proved
forked a = void (forkIO (atomically (writeTVar (balance a) (-1))))  -- expect: violated
raced a = race_ (threadDelay 1) (atomically (writeTVar (balance a) (-1)))  -- expect: violated
bracketed a = bracket (pure (balance a)) (\v -> atomically (writeTVar v 0)) (\_ -> yield)  -- expect bracketed: proved
handled a = yield `catchAny` \_ -> atomically (writeTVar (balance a) (-1))  -- expect: violated
unlifted a = withRunInIO $ \run -> run (atomically (writeTVar (balance a) (-1)))  -- expect: violated
unliftedWell a = withRunInIO $ \run -> do  -- expect unliftedWell: proved
  _ <- run myThreadId
  run (atomically (writeTVar (balance a) 1))

inApp, badInApp, leakInApp :: App ()
inApp = void . async $ asks balance >>= \v -> atomically (writeTVar v 1) `finally` yield  -- expect inApp: proved
badInApp = withRunInIO $ \run -> run (asks balance >>= \v -> atomically (writeTVar v (-1)))  -- expect: violated
leakInApp = asks balance >>= newIORef >> pure ()  -- expect leakInApp: not-proved
