{-# LANGUAGE FlexibleContexts #-}
module Unlifting where

import Control.Concurrent.Async (concurrently)
import Control.Concurrent.STM
import Control.Monad.IO.Unlift
import Control.Monad.Reader

data Stock = Stock {count :: TVar Int}

{- STM invariant Stock{count} | count >= 0 -}

outerRun, innerRun, outerCallback :: (MonadReader Int m, MonadUnliftIO m) => Stock -> m ()
outerRun s = local (const (-1)) $ do
  run <- askRunInIO
  local (const 1) $ liftIO $ run $ do
    n <- ask
    liftIO (atomically (writeTVar (count s) n))  -- expect: violated
innerRun s = local (const 1) $ do
  run <- askRunInIO
  local (const (-1)) $ liftIO $ run $ do
    n <- ask
    liftIO (atomically (writeTVar (count s) n))  -- expect: proved
outerCallback s = local (const (-1)) $ withRunInIO $ \run ->
  run $ local (const 1) $ liftIO $ run $ do
    n <- ask
    liftIO (atomically (writeTVar (count s) n))  -- expect: violated

fromThreads :: Stock -> IO ()
fromThreads s = do
  (a, b) <- concurrently (pure 1) (pure 2)
  atomically (writeTVar (count s) (a + b))  -- expect: unknown
