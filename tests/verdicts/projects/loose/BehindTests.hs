-- Transactions that are reached only past code with no source.
module BehindTests (looked, inside, fetched, embedded, vetted, vettedWhole, topUp) where

import Acme (App, Request, allowance, embed, fetch, isFine, isSane, isSmall)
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

fetched :: App ()
fetched = do
  found <- fetch
  forM_ found $ \g -> embed (atomically (modifyTVar' (level g) pred)) -- expect: violated

embedded :: Gauge -> Int -> App ()
embedded g n = do
  size <- embed (return (abs n))
  embed (atomically (writeTVar (level g) size)) -- expect: unknown

-- The test may be just what rules the failure out.
vetted :: TVar (Maybe Gauge) -> Int -> IO ()
vetted slot n = do
  found <- readTVarIO slot
  when (isSmall n) $ forM_ found $ \g -> atomically (modifyTVar' (level g) (+ n)) -- expect: unknown

vettedWhole :: Gauge -> (Int, Int) -> IO ()
vettedWhole g pair = when (isSane pair) $ atomically (writeTVar (level g) (fst pair)) -- expect: unknown

topUp :: Gauge -> IO ()
topUp g = when (allowance > (0 :: Int)) $ atomically (modifyTVar' (level g) (+ allowance)) -- expect: proved
