-- Folds and loops with an accumulator.
module Folds (module Folds) where

import Control.Concurrent.STM
import Control.Monad
import Data.List
import qualified Data.Map.Strict as Map
import qualified Data.Set as Set

data Stock = Stock {shelf :: TVar (Map.Map String Int), units :: TVar Int}

{- STM invariant Stock{shelf, units} | units == sum shelf && all (> 0) shelf -}

deliver, deliverAnything :: Stock -> [(String, Int)] -> IO ()
deliver s goods = atomically $ do  -- expect: proved
  check (all ((> 0) . snd) goods)
  modifyTVar' (shelf s) (\m -> foldl' (\acc (k, n) -> Map.insertWith (+) k n acc) m goods)
  modifyTVar' (units s) (+ sum (map snd goods))
deliverAnything s goods = atomically $ do  -- expect: violated
  modifyTVar' (shelf s) (\m -> foldl' (\acc (k, n) -> Map.insertWith (+) k n acc) m goods)
  modifyTVar' (units s) (+ sum (map snd goods))

recall, recallInLoop :: Stock -> [String] -> IO ()
recall s names = atomically $ do  -- expect: proved
  m <- readTVar (shelf s)
  let step k (rest, n) = (Map.delete k rest, n + Map.findWithDefault 0 k rest)
      (left, removed) = foldr step (m, 0) names
  writeTVar (shelf s) left
  modifyTVar' (units s) (subtract removed)
recallInLoop s names = atomically $ do  -- expect: proved
  let step n k = do
        m <- readTVar (shelf s)
        writeTVar (shelf s) (Map.delete k m)
        pure (n + Map.findWithDefault 0 k m)
  removed <- foldM step 0 names
  modifyTVar' (units s) (subtract removed)

data Hub = Hub {sessions :: TVar (Map.Map Int String), idle :: TVar (Set.Set Int)}

{- STM invariant Hub{sessions, idle} | idle `Set.isSubsetOf` Map.keysSet sessions -}

reap, reapHalf :: Hub -> [Int] -> IO ()
reap h ks = atomically $ do  -- expect: proved
  modifyTVar' (sessions h) (\m -> foldr Map.delete m ks)
  modifyTVar' (idle h) (\s -> foldl' (flip Set.delete) s ks)
reapHalf h ks = atomically $ modifyTVar' (sessions h) (\m -> foldr Map.delete m ks)  -- expect: violated

newtype Tags = Tags (TVar [String])

{- STM invariant Tags ts | length (nub ts) == length ts -}

tagAll, tagEach :: Tags -> [String] -> IO ()
tagAll (Tags v) new = atomically $ modifyTVar' v $ \ts ->  -- expect: proved
  foldl (\acc t -> if t `elem` acc then acc else t : acc) ts new
tagEach (Tags v) new = atomically $ forM_ new $ \t -> do  -- expect: proved
  ts <- readTVar v
  unless (t `elem` ts) $ writeTVar v (ts ++ [t])

data Budget = Budget {left :: TVar Int, wishes :: TVar [Int]}

{- STM invariant Budget{left} | left >= 0 -}

grant :: Budget -> IO [Int]
grant b = atomically $ do  -- expect: proved
  n <- readTVar (left b)
  chosen <- go n [] <$> readTVar (wishes b)
  writeTVar (left b) (n - sum chosen)
  pure chosen
  where go _ acc [] = reverse acc
        go room acc (w : ws) | w <= room = go (room - w) (w : acc) ws
                             | otherwise = go room acc ws
