-- Duplicates, disjointness, sizes and folds. `benchmarks/containers` has many more.
module Counting (module Counting) where

import Control.Concurrent.STM
import Control.Monad
import Data.List
import qualified Data.Set as Set

data Client = Client {ident :: Int, score :: Int}

newtype Clients = Clients (TVar [Client])

{- STM invariant Clients cs | length (nub (map ident cs)) == length cs -}

connect, connectByScore :: Clients -> Client -> IO ()
connect (Clients v) c = atomically $ modifyTVar' v $ \cs ->  -- expect: proved
  maybe (sortOn score (c : cs)) (const cs) (find ((== ident c) . ident) cs)
connectByScore (Clients v) c = atomically $ modifyTVar' v $ \cs ->  -- expect: violated
  if any ((== score c) . score) cs then cs else c : cs

unique :: [Int] -> Bool
unique [] = True
unique (x : xs) = x `notElem` xs && unique xs

data Pool = Pool {free :: TVar [Int], busy :: TVar [Int]}

{- STM invariant Pool{free, busy} | all (`notElem` busy) free && unique free -}

acquire, release, releaseOnce :: Pool -> Int -> IO ()
acquire p n = atomically $ do  -- expect: proved
  taken <- stateTVar (free p) (splitAt n)
  modifyTVar' (busy p) (taken ++)
release p x = atomically $ do  -- expect: proved
  held <- readTVar (busy p)
  when (x `elem` held) $ writeTVar (busy p) (filter (/= x) held) >> modifyTVar' (free p) (x :)
releaseOnce p x = atomically $ do  -- expect: violated
  held <- readTVar (busy p)
  when (x `elem` held) $ writeTVar (busy p) (delete x held) >> modifyTVar' (free p) (x :)

newtype Recent = Recent (TVar [Int])

{- STM invariant Recent xs | nub xs == xs -}

toFront, dropOldest :: Recent -> Int -> IO ()
toFront (Recent v) x = atomically $ modifyTVar' v (\xs -> x : delete x xs)  -- expect: proved
dropOldest (Recent v) _ = atomically $ modifyTVar' v (\xs -> if null xs then xs else init xs)  -- expect: proved

data Members = Members {members :: TVar (Set.Set Int), headcount :: TVar Int}

{- STM invariant Members{members, headcount} | headcount == Set.size members -}

dismiss, dismissAny :: Members -> Set.Set Int -> IO ()
dismiss m gone = atomically $ do  -- expect: proved
  now <- readTVar (members m)
  check (gone `Set.isSubsetOf` now)
  writeTVar (members m) (now Set.\\ gone)
  modifyTVar' (headcount m) (subtract (Set.size gone))
dismissAny m gone = atomically $ do  -- expect: violated
  modifyTVar' (members m) (Set.\\ gone)
  modifyTVar' (headcount m) (subtract (Set.size gone))

admit :: Members -> [Int] -> IO ()
admit m names = atomically $ do  -- expect: proved
  let step n x = stateTVar (members m) (\s -> (if Set.member x s then n else n + 1, Set.insert x s))
  foldM step 0 names >>= \added -> modifyTVar' (headcount m) (+ added)

newtype Budget = Budget (TVar Int)

{- STM invariant Budget left | left >= 0 -}

grant :: Budget -> [Int] -> IO ()
grant (Budget v) wishes = atomically $ modifyTVar' v (\n -> n - sum (go n [] wishes))  -- expect: proved
  where go _ chosen [] = chosen
        go room chosen (w : ws) | w <= room = go (room - w) (w : chosen) ws
                                | otherwise = go room chosen ws
