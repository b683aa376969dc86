{-# LANGUAGE RecordWildCards #-}
module Loops where

import Control.Concurrent.STM
import Control.Monad
import qualified Data.Map as Map

data Ledger = Ledger {entries :: TVar [Int], total :: TVar Int}

{- STM invariant Ledger{..} | sum entries == total && total >= 0 -}

record :: Ledger -> Int -> STM ()
record l n = modifyTVar' (entries l) (n :) >> modifyTVar' (total l) (+ n)  -- expect: violated exposed-step

byFold, byFoldBadly, positives, checked, unchecked, inTwoLoops, nested :: Ledger -> [Int] -> IO ()
byFold l ns = atomically $ do  -- expect: proved
  added <- foldM (\acc n -> (acc + abs n) <$ modifyTVar (entries l) (abs n :)) 0 ns
  modifyTVar (total l) (+ added)
byFoldBadly l ns = atomically $ do  -- expect: violated
  added <- foldM (\_ n -> abs n <$ modifyTVar (entries l) (abs n :)) 0 ns
  modifyTVar (total l) (+ added)
positives l ns = atomically $ mapM_ (record l) (filter (> 0) ns)  -- expect: proved
checked l ns = atomically $ forM_ ns $ \n -> check (n >= 0) >> record l n  -- expect: proved
unchecked l ns = atomically $ forM_ ns (record l)  -- expect: violated
inTwoLoops l ns = atomically $ do  -- expect: proved
  forM_ ns $ \n -> modifyTVar (entries l) (abs n :)
  forM_ ns $ \n -> modifyTVar (total l) (+ abs n)
nested l ns = atomically $ forM_ ns $ \_ -> forM_ ns (record l . abs)  -- expect: proved

repeated, countedDown, ranged, fromOne :: Ledger -> Int -> IO ()
repeated l n = atomically $ replicateM_ n (record l 2)  -- expect: proved
countedDown l n = atomically (go n)  -- expect: proved
  where go k = when (k > 0) (record l k >> go (k - 1))
ranged l n = atomically $ forM_ [1 .. n] (record l)  -- expect: proved
fromOne l n = forM_ [1 .. n] (atomically . record l)  -- expect: proved

data Mailbox = Mailbox {queue :: TQueue Int, count :: TVar Int}

{- STM invariant Mailbox{..} | count == length queue -}

drainAll, drainUncounted :: Mailbox -> IO [Int]
drainAll m = atomically go  -- expect: proved
  where go = tryReadTQueue (queue m) >>= maybe (pure []) (\x -> modifyTVar' (count m) pred >> (x :) <$> go)
drainUncounted m = atomically go  -- expect: violated
  where go = tryReadTQueue (queue m) >>= maybe (pure []) (\x -> (x :) <$> go)

postAll :: Mailbox -> [Int] -> IO ()
postAll m xs = atomically $ mapM_ (writeTQueue (queue m)) xs >> modifyTVar' (count m) (+ length xs)  -- expect: proved

data Bank = Bank {accounts :: TVar (Map.Map Int Int), reserve :: TVar Int}

{- STM invariant Bank{..} | sum accounts == reserve && all (>= 0) accounts -}

payAll :: Bank -> [Int] -> IO ()
payAll b ks = atomically $ forM_ ks $ \k ->  -- expect: proved
  modifyTVar' (accounts b) (Map.insertWith (+) k 1) >> modifyTVar' (reserve b) (+ 1)

transfer :: Bank -> Int -> Int -> Int -> IO ()
transfer b from to n = atomically $ do  -- expect: proved
  m <- readTVar (accounts b)
  check (n > 0 && Map.findWithDefault 0 from m >= n)
  writeTVar (accounts b) (Map.insertWith (+) to n (Map.adjust (subtract n) from m))

newtype Sorted = Sorted (TVar [Int])

{- STM invariant Sorted xs | length xs <= 10 -}

quicksort :: [Int] -> [Int]
quicksort [] = []
quicksort (x : xs) = quicksort (filter (< x) xs) ++ x : quicksort (filter (>= x) xs)

merge :: [Int] -> [Int] -> [Int]
merge (x : xs) (y : ys) = if x <= y then x : merge xs (y : ys) else y : merge (x : xs) ys
merge xs ys = xs ++ ys

sortIt :: Sorted -> IO ()
sortIt (Sorted v) = atomically (modifyTVar v (take 10 . quicksort))  -- expect: proved

mergeIn :: Sorted -> [Int] -> IO ()
mergeIn (Sorted v) ys = atomically $ do  -- expect: proved
  xs <- readTVar v
  check (length xs + length ys <= 10)
  writeTVar v (merge xs ys)

data Tree = Leaf | Node Tree Int Tree

put :: Int -> Tree -> Tree
put x Leaf = Node Leaf x Leaf
put x (Node l y r) = if x < y then Node (put x l) y r else Node l y (put x r)

flatten :: Tree -> [Int]
flatten Leaf = []
flatten (Node l x r) = flatten l ++ [x] ++ flatten r

data Index = Index {tree :: TVar Tree, size :: TVar Int}

{- STM invariant Index{..} | length (flatten tree) == size -}

index :: Index -> Int -> IO ()
index i x = atomically (modifyTVar (tree i) (put x) >> modifyTVar (size i) (+ 1))  -- expect: proved
