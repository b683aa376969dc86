-- Counts under a filter, and sizes.
module Counts (module Counts) where

import Control.Concurrent.STM
import Control.Monad
import qualified Data.IntMap.Strict as IntMap
import Data.List
import qualified Data.Map.Strict as Map
import qualified Data.Sequence as Seq
import qualified Data.Set as Set

data Stage = Queued | Running | Done deriving Eq

data Board = Board {tasks :: TVar (Map.Map Int Stage), active :: TVar Int}

{- STM invariant Board{tasks, active} | active == Map.size (Map.filter (== Running) tasks) -}

begin, beginAny :: Board -> Int -> IO ()
begin b k = atomically $ do  -- expect: proved
  m <- readTVar (tasks b)
  when (Map.lookup k m == Just Queued) $ writeTVar (tasks b) (Map.insert k Running m) >> modifyTVar' (active b) (+ 1)
beginAny b k = atomically $ do  -- expect: violated
  m <- readTVar (tasks b)
  when (Map.member k m) $ writeTVar (tasks b) (Map.insert k Running m) >> modifyTVar' (active b) (+ 1)

sweep, beginAll :: Board -> IO ()
sweep b = atomically $ modifyTVar' (tasks b) (Map.filter (/= Done))  -- expect: proved
beginAll b = atomically $ do  -- expect: proved
  m <- readTVar (tasks b)
  writeTVar (tasks b) (Map.map (\s -> if s == Queued then Running else s) m)
  modifyTVar' (active b) (+ length [() | Queued <- Map.elems m])

data Lease = Lease {expires :: Int, bytes :: Int}

data Cache = Cache {leases :: TVar (IntMap.IntMap Lease), used :: TVar Int}

{- STM invariant Cache{leases, used} | used == sum (map bytes (IntMap.elems leases)) -}

expire :: Cache -> Int -> IO ()
expire c now = atomically $ do  -- expect: proved
  (dead, live) <- IntMap.partition ((< now) . expires) <$> readTVar (leases c)
  writeTVar (leases c) live
  modifyTVar' (used c) (subtract (IntMap.foldl' (\n l -> n + bytes l) 0 dead))

data Members = Members {members :: TVar (Set.Set Int), headcount :: TVar Int}

{- STM invariant Members{members, headcount} | headcount == Set.size members -}

dismiss, dismissAny, admit :: Members -> Set.Set Int -> IO ()
dismiss m gone = atomically $ do  -- expect: proved
  now <- readTVar (members m)
  check (gone `Set.isSubsetOf` now)
  writeTVar (members m) (now Set.\\ gone)
  modifyTVar' (headcount m) (subtract (Set.size gone))
dismissAny m gone = atomically $ do  -- expect: violated
  modifyTVar' (members m) (Set.\\ gone)
  modifyTVar' (headcount m) (subtract (Set.size gone))
admit m new = atomically $ do  -- expect: proved
  now <- readTVar (members m)
  writeTVar (members m) (now <> new)
  modifyTVar' (headcount m) (+ Set.size (new Set.\\ now))

data Room = Room {seats :: Int, inside :: TVar (Set.Set String)}

{- STM invariant Room{seats, inside} | Set.size inside <= seats -}

letIn :: Room -> [String] -> IO ()
letIn r names = atomically $ modifyTVar' (inside r) $ \now ->  -- expect: proved
  now `Set.union` Set.fromList (take (seats r - Set.size now) names)

data Buffer = Buffer {items :: TVar (Seq.Seq Int), weight :: TVar Int}

{- STM invariant Buffer{items, weight} | weight == sum items && all (> 0) items -}

flush, flushByCount :: Buffer -> Int -> IO ()
flush b n = atomically $ do  -- expect: proved
  (out, rest) <- Seq.splitAt n <$> readTVar (items b)
  writeTVar (items b) rest
  modifyTVar' (weight b) (subtract (sum out))
flushByCount b n = atomically $ do  -- expect: violated
  (out, rest) <- Seq.splitAt n <$> readTVar (items b)
  writeTVar (items b) rest
  modifyTVar' (weight b) (subtract (length out))

data Peer = Peer {address :: Int, inbound :: Bool} deriving (Eq, Ord)

newtype Peers = Peers (TVar [Peer])

{- STM invariant Peers ps | length (filter inbound ps) <= 8 && all ((> 0) . address) ps -}

tidy :: Peers -> IO ()
tidy (Peers v) = atomically $ modifyTVar' v (take 20 . sort . nub)  -- expect: proved

demote :: Peers -> Int -> IO ()
demote (Peers v) a = atomically $ modifyTVar' v $ \ps -> case find ((== a) . address) ps of  -- expect: proved
  Just p -> insert p {inbound = False} (delete p ps)
  Nothing -> ps
