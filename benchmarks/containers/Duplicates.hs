-- No duplicates, in the ways that people say it.
module Duplicates (module Duplicates) where

import Control.Concurrent.STM
import Control.Monad
import Data.Foldable (toList)
import qualified Data.HashSet as HashSet
import Data.List
import Data.Sequence (Seq, (|>))
import qualified Data.Set as Set

newtype Queue = Queue (TVar [Int])

{- STM invariant Queue xs | nub xs == xs -}

enqueue, enqueueBlindly, withdraw, toFront :: Queue -> Int -> IO ()
enqueue (Queue v) x = atomically $ modifyTVar' v $ \xs -> if x `elem` xs then xs else xs ++ [x]  -- expect: proved
enqueueBlindly (Queue v) x = atomically $ modifyTVar' v (++ [x])  -- expect: violated
withdraw (Queue v) x = atomically $ modifyTVar' v (delete x)  -- expect: proved
toFront (Queue v) x = atomically $ modifyTVar' v (\xs -> x : delete x xs)  -- expect: proved

newtype Recent = Recent (TVar [String])

{- STM invariant Recent xs | length (nub xs) == length xs && length xs <= 10 -}

visit, visitTwice :: Recent -> String -> IO ()
visit (Recent v) x = atomically $ modifyTVar' v (take 10 . (x :) . filter (/= x))  -- expect: proved
visitTwice (Recent v) x = atomically $ modifyTVar' v (take 10 . (x :))  -- expect: violated

merge :: Recent -> [String] -> IO ()
merge (Recent v) ys = atomically $ modifyTVar' v (take 10 . nub . (ys ++))  -- expect: proved

newtype Channels = Channels (TVar [String])

{- STM invariant Channels cs | all (\c -> length (filter (== c) cs) == 1) cs -}

part, enter :: Channels -> String -> IO ()
part (Channels v) c = atomically $ modifyTVar' v (filter (/= c))  -- expect: proved
enter (Channels v) c = atomically $ do  -- expect: proved
  cs <- readTVar v
  unless (c `elem` cs) $ writeTVar v (sort (c : cs))

data Client = Client {ident :: Int, score :: Int}

unique :: Eq a => [a] -> Bool
unique [] = True
unique (x : xs) = x `notElem` xs && unique xs

newtype Clients = Clients (TVar [Client])

{- STM invariant Clients cs | unique (map ident cs) -}

connect, connectByScore :: Clients -> Client -> IO ()
connect (Clients v) c = atomically $ do  -- expect: proved
  cs <- readTVar v
  case find ((== ident c) . ident) cs of
    Nothing -> writeTVar v (c : cs)
    Just _ -> pure ()
connectByScore (Clients v) c = atomically $ do  -- expect: violated
  cs <- readTVar v
  unless (any ((== score c) . score) cs) $ writeTVar v (c : cs)

reward, kick :: Clients -> Int -> IO ()
reward (Clients v) n = atomically $ modifyTVar' v $  -- expect: proved
  map (\c -> if ident c == n then c {score = score c + 1} else c)
kick (Clients v) n = atomically $ modifyTVar' v (sortOn score . filter ((> n) . score))  -- expect: proved

newtype Waiting = Waiting (TVar (Seq Int))

{- STM invariant Waiting q | HashSet.size (HashSet.fromList (toList q)) == length q -}

await :: Waiting -> Int -> IO ()
await (Waiting v) x = atomically $ do  -- expect: proved
  q <- readTVar v
  check (x `notElem` q)
  writeTVar v (q |> x)

data Tickets = Tickets {issued :: TVar [Int], next :: TVar Int}

noRepeats :: Ord a => [a] -> Bool
noRepeats = go Set.empty
  where go _ [] = True
        go seen (x : xs) = not (Set.member x seen) && go (Set.insert x seen) xs

{- STM invariant Tickets{issued, next} | noRepeats issued && all (< next) issued -}

issue :: Tickets -> IO ()
issue t = atomically $ do  -- expect: proved
  n <- stateTVar (next t) (\n -> (n, n + 1))
  modifyTVar' (issued t) (n :)
