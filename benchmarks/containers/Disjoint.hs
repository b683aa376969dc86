-- Collections that share nothing, or of which one covers another.
module Disjoint (module Disjoint) where

import Control.Concurrent.STM
import Control.Monad
import qualified Data.HashMap.Strict as HashMap
import qualified Data.HashSet as HashSet
import Data.List
import qualified Data.Map.Strict as Map
import qualified Data.Set as Set

data Crawl = Crawl {todo :: TVar (Set.Set String), seen :: TVar (Set.Set String)}

{- STM invariant Crawl{todo, seen} | Set.disjoint todo seen -}

discover, discoverBlindly :: Crawl -> [String] -> IO ()
discover c urls = atomically $ do  -- expect: proved
  done <- readTVar (seen c)
  modifyTVar' (todo c) (Set.union (Set.fromList urls Set.\\ done))
discoverBlindly c urls = atomically $ modifyTVar' (todo c) (Set.union (Set.fromList urls))  -- expect: violated

claim :: Crawl -> IO String
claim c = atomically $ do  -- expect: proved
  (url, rest) <- readTVar (todo c) >>= maybe retry pure . Set.minView
  writeTVar (todo c) rest
  modifyTVar' (seen c) (Set.insert url)
  pure url

data Pool = Pool {free :: TVar [Int], busy :: TVar [Int]}

{- STM invariant Pool{free, busy} | null (free `intersect` busy) && nub free == free -}

acquire :: Pool -> IO Int
acquire p = atomically $ readTVar (free p) >>= \xs -> case xs of  -- expect: proved
  [] -> retry
  x : rest -> x <$ (writeTVar (free p) rest >> modifyTVar' (busy p) (x :))

acquireMany, release, releaseOnce :: Pool -> Int -> IO ()
acquireMany p n = atomically $ do  -- expect: proved
  (taken, rest) <- splitAt n <$> readTVar (free p)
  writeTVar (free p) rest
  modifyTVar' (busy p) (taken ++)
release p x = atomically $ do  -- expect: proved
  held <- readTVar (busy p)
  when (x `elem` held) $ writeTVar (busy p) (filter (/= x) held) >> modifyTVar' (free p) (x :)
releaseOnce p x = atomically $ do  -- expect: violated
  held <- readTVar (busy p)
  when (x `elem` held) $ writeTVar (busy p) (delete x held) >> modifyTVar' (free p) (x :)

data Door = Door {guests :: TVar [String], banned :: TVar [String]}

{- STM invariant Door{guests, banned} | all (`notElem` banned) guests -}

banAll :: Door -> [String] -> IO ()
banAll d names = atomically $ do  -- expect: proved
  modifyTVar' (banned d) (`union` names)
  modifyTVar' (guests d) (filter (`notElem` names))

data Jobs = Jobs {queued :: TVar (Map.Map Int String), running :: TVar (Map.Map Int String)}

{- STM invariant Jobs{queued, running} | Set.null (Map.keysSet queued `Set.intersection` Map.keysSet running) -}

start :: Jobs -> Int -> IO ()
start j k = atomically $ do  -- expect: proved
  q <- readTVar (queued j)
  forM_ (Map.lookup k q) $ \job -> do
    writeTVar (queued j) (Map.delete k q)
    modifyTVar' (running j) (Map.insert k job)

startShort :: Jobs -> IO ()
startShort j = atomically $ do  -- expect: proved
  (short, long) <- Map.partition null <$> readTVar (queued j)
  writeTVar (queued j) long
  modifyTVar' (running j) (Map.union short)

data Site = Site {users :: TVar (HashMap.HashMap String Int), online :: TVar (HashSet.HashSet String)}

{- STM invariant Site{users, online} | all (`HashMap.member` users) online -}

expel, expelHalf :: Site -> String -> IO ()
expel s name = atomically $ do  -- expect: proved
  modifyTVar' (users s) (HashMap.delete name)
  modifyTVar' (online s) (HashSet.delete name)
expelHalf s name = atomically $ modifyTVar' (users s) (HashMap.delete name)  -- expect: violated

data Index = Index {table :: TVar (Map.Map Int String), known :: TVar (Set.Set Int)}

{- STM invariant Index{table, known} | Map.keysSet table == known -}

store :: Index -> Int -> String -> IO ()
store i k x = atomically $ modifyTVar' (table i) (Map.insert k x) >> modifyTVar' (known i) (Set.insert k)  -- expect: proved

purge :: Index -> Set.Set Int -> IO ()
purge i ks = atomically $ do  -- expect: proved
  modifyTVar' (table i) (`Map.withoutKeys` ks)
  modifyTVar' (known i) (Set.\\ ks)
