{-# LANGUAGE NoImplicitPrelude #-}
module Rio where

import RIO

data Env = Env {credit :: TVar Int}

{- STM invariant Env{..} | credit >= 0 -}

spend, overspend :: Int -> RIO Env ()
spend n = do
  var <- asks credit
  atomically $ whenM ((>= n) <$> readTVar var) (modifyTVar' var (subtract n))  -- expect: proved
overspend n = do
  var <- asks credit
  void . async . atomically $ modifyTVar' var (subtract n)  -- expect: violated

start :: IO ()
start = do  -- expect start: proved
  env <- Env <$> newTVarIO 10
  runRIO env (forM_ [1, 2] spend)
