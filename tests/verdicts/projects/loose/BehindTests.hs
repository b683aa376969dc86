-- Transactions that are reached only past code with no source.
module BehindTests (looked, inside, embedded, vetted, topUp) where

import Acme (App, Request, allowance, embed, isFine, isSmall)
import Control.Concurrent.STM
import Control.Monad
import qualified Data.Map as Map

newtype Gauge = Gauge {level :: TVar Int}
{- STM invariant Gauge{level} | level >= 0 -}

looked, inside :: TVar (Map.Map Int Gauge) -> Request -> IO ()
looked table request = do
  found <- Map.lookup 1 <$> readTVarIO table
  when (isFine request) $ forM_ found $ \g -> atomically (modifyTVar' (level g) pred) -- expect: violated
inside table request = when (isFine request) $ atomically $ do -- expect: violated
  found <- Map.lookup 1 <$> readTVar table
  forM_ found $ \g -> modifyTVar' (level g) pred

embedded :: TVar (Maybe Gauge) -> App ()
embedded slot = do
  found <- embed (readTVarIO slot)
  forM_ found $ \g -> embed (atomically (modifyTVar' (level g) pred)) -- expect: violated

-- The test may be just what rules the failure out.
vetted :: TVar (Maybe Gauge) -> Int -> IO ()
vetted slot n = do
  found <- readTVarIO slot
  when (isSmall n) $ forM_ found $ \g -> atomically (modifyTVar' (level g) (+ n)) -- expect: unknown

topUp :: Gauge -> IO ()
topUp g = when (allowance > (0 :: Int)) $ atomically (modifyTVar' (level g) (+ allowance)) -- expect: proved
