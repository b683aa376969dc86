{-# LANGUAGE LambdaCase, TupleSections #-}
-- Harder mixtures of containers.
module Mixed (module Mixed) where

import Control.Concurrent.STM
import Control.Monad
import Data.Foldable
import Data.Function (on)
import qualified Data.HashMap.Strict as HM
import qualified Data.HashSet as HS
import qualified Data.IntMap as IM
import qualified Data.IntSet as IS
import Data.List
import qualified Data.Map as M
import Data.Maybe
import Data.Ord
import qualified Data.Sequence as Seq
import qualified Data.Set as S
import Data.Text (Text)
import Numeric.Natural

data Chat = Chat {nicks :: TVar (M.Map Int Text)}
{- STM invariant Chat{nicks} | let ns = M.elems nicks in nub ns == ns -}
rename :: Chat -> Int -> Text -> IO ()
rename c k n = atomically $ do  -- expect: proved
  m <- readTVar (nicks c)
  unless (n `elem` M.elems m) $ writeTVar (nicks c) (M.insert k n m)
quit :: Chat -> Int -> IO ()
quit c k = atomically $ modifyTVar' (nicks c) (M.delete k)  -- expect: proved

data Two = Two {fwd :: TVar (M.Map Int String), bwd :: TVar (M.Map String Int)}
{- STM invariant Two{fwd, bwd} | all (\(k, v) -> M.lookup v bwd == Just k) (M.toList fwd) -}
link :: Two -> Int -> String -> IO ()
link t k v = atomically $ do  -- expect: proved
  b <- readTVar (bwd t)
  when (M.notMember v b) $ modifyTVar' (fwd t) (M.insert k v) >> writeTVar (bwd t) (M.insert v k b)
unlink :: Two -> Int -> IO ()
unlink t k = atomically $ do  -- expect: proved
  f <- readTVar (fwd t)
  for_ (M.lookup k f) $ \v -> writeTVar (fwd t) (M.delete k f) >> modifyTVar' (bwd t) (M.delete v)

data Lru = Lru {order :: TVar [Int], vals :: TVar (IM.IntMap String)}
{- STM invariant Lru{order, vals} | sort order == IM.keys vals -}
touch :: Lru -> Int -> IO ()
touch l k = atomically $ do  -- expect: proved
  m <- readTVar (vals l)
  when (IM.member k m) $ modifyTVar' (order l) (\o -> k : delete k o)

data Lru2 = Lru2 {order2 :: TVar [Int], vals2 :: TVar (IM.IntMap String)}
{- STM invariant Lru2{order2, vals2} | IS.fromList order2 == IM.keysSet vals2 && length order2 == IM.size vals2 -}
evict :: Lru2 -> IO ()
evict l = atomically $ readTVar (order2 l) >>= \case  -- expect: proved
  [] -> pure ()
  o -> writeTVar (order2 l) (init o) >> modifyTVar' (vals2 l) (IM.delete (last o))
put2 :: Lru2 -> Int -> String -> IO ()
put2 l k v = atomically $ modifyTVar' (order2 l) ((k :) . filter (/= k)) >> modifyTVar' (vals2 l) (IM.insert k v)  -- expect: proved

data Par = Par {pa :: TVar (M.Map Int Int), pb :: TVar (M.Map Int Bool)}
{- STM invariant Par{pa, pb} | M.keys pa == M.keys pb -}
addBoth :: Par -> Int -> IO ()
addBoth p k = atomically $ modifyTVar' (pa p) (M.insert k 0) >> modifyTVar' (pb p) (M.insert k False)  -- expect: proved

newtype Topics = Topics (TVar (M.Map String (S.Set Int)))
{- STM invariant Topics m | all (not . S.null) m && all ((<= 100) . S.size) m -}
unsubscribeAll :: Topics -> Int -> IO ()
unsubscribeAll (Topics v) c = atomically $ modifyTVar' v (M.filter (not . S.null) . M.map (S.delete c))  -- expect: proved
subscribe :: Topics -> String -> Int -> IO ()
subscribe (Topics v) t c = atomically $ do  -- expect: proved
  m <- readTVar v
  when (maybe 0 S.size (M.lookup t m) < 100) $ writeTVar v (M.insertWith S.union t (S.singleton c) m)

data Mail = Mail {boxes :: TVar (HM.HashMap Text [String]), backlog :: TVar Int}
{- STM invariant Mail{boxes, backlog} | backlog == sum (map length (HM.elems boxes)) -}
send :: Mail -> Text -> String -> IO ()
send m who s = atomically $ modifyTVar' (boxes m) (HM.insertWith (flip (++)) who [s]) >> modifyTVar' (backlog m) (+ 1)  -- expect: proved
broadcast :: Mail -> String -> IO ()
broadcast m s = atomically $ do  -- expect: proved
  bs <- readTVar (boxes m)
  writeTVar (boxes m) (HM.map (s :) bs)
  modifyTVar' (backlog m) (+ HM.size bs)

data Job = Job {jobId :: Int, prio :: Int} deriving (Eq, Ord)
newtype Sched = Sched (TVar [Job])
{- STM invariant Sched js | length (nubBy ((==) `on` jobId) js) == length js -}
submit :: Sched -> Job -> IO ()
submit (Sched v) j = atomically $ modifyTVar' v (insertBy (comparing prio) j . filter ((/= jobId j) . jobId))  -- expect: proved

newtype Grp = Grp (TVar [Int])
{- STM invariant Grp xs | all ((== 1) . length) (group (sort xs)) -}
addGrp :: Grp -> Int -> IO ()
addGrp (Grp v) x = atomically $ modifyTVar' v (\xs -> if x `elem` xs then xs else x : xs)  -- expect: proved

newtype Tl = Tl (TVar [Int])
{- STM invariant Tl xs | and [x `notElem` ys | (x : ys) <- tails xs] -}
addTl :: Tl -> Int -> IO ()
addTl (Tl v) x = atomically $ modifyTVar' v (\xs -> filter (/= x) xs ++ [x])  -- expect: proved

newtype Assoc = Assoc (TVar [(String, Int)])
{- STM invariant Assoc kvs | M.size (M.fromList kvs) == length kvs -}
setKey :: Assoc -> String -> Int -> IO ()
setKey (Assoc v) k n = atomically $ modifyTVar' v (((k, n) :) . filter ((/= k) . fst))  -- expect: proved

data Ids = Ids {avail :: TVar IS.IntSet, taken :: TVar IS.IntSet, capacity :: Int}
{- STM invariant Ids{avail, taken, capacity} | IS.size avail + IS.size taken == capacity && IS.null (IS.intersection avail taken) -}
grab :: Ids -> Int -> IO ()
grab i n = atomically $ do  -- expect: proved
  a <- readTVar (avail i)
  let got = IS.fromList (take n (IS.toList a))
  writeTVar (avail i) (a IS.\\ got)
  modifyTVar' (taken i) (IS.union got)
grabMax :: Ids -> IO ()
grabMax i = atomically $ readTVar (avail i) >>= \a -> case IS.maxView a of  -- expect: proved
  Nothing -> retry
  Just (x, r) -> writeTVar (avail i) r >> modifyTVar' (taken i) (IS.insert x)

data Ring = Ring {slots :: TVar (Seq.Seq (Maybe Int)), filled :: TVar Int}
{- STM invariant Ring{slots, filled} | filled == length (catMaybes (toList slots)) -}
fill :: Ring -> Int -> IO ()
fill r x = atomically $ do  -- expect: proved
  s <- readTVar (slots r)
  case Seq.findIndexL isNothing s of
    Nothing -> retry
    Just i -> writeTVar (slots r) (Seq.update i (Just x) s) >> modifyTVar' (filled r) (+ 1)
clearAt :: Ring -> Int -> IO ()
clearAt r i = atomically $ do  -- expect: proved
  s <- readTVar (slots r)
  case Seq.lookup i s of
    Just (Just _) -> writeTVar (slots r) (Seq.update i Nothing s) >> modifyTVar' (filled r) (subtract 1)
    _ -> pure ()

data Win = Win {stamps :: TVar [Int], hits :: TVar Natural}
{- STM invariant Win{stamps, hits} | fromIntegral hits == length stamps -}
slide :: Win -> Int -> IO ()
slide w t = atomically $ do  -- expect: proved
  (gone, kept) <- span (< t) <$> readTVar (stamps w)
  writeTVar (stamps w) kept
  modifyTVar' (hits w) (subtract (fromIntegral (length gone)))

data Fresh = Fresh {table :: TVar (M.Map Int String), nextId :: TVar Int, n :: TVar Int}
{- STM invariant Fresh{table, nextId, n} | all (< nextId) (M.keys table) && n == M.size table -}
addMany :: Fresh -> [String] -> IO [Int]
addMany f xs = atomically $ forM xs $ \x -> do  -- expect: proved
  k <- stateTVar (nextId f) (\k -> (k, k + 1))
  modifyTVar' (table f) (M.insert k x) >> modifyTVar' (n f) (+ 1)
  pure k

newtype Ports = Ports (TVar [Int])
{- STM invariant Ports ps | all (>= 1024) ps && nub ps == ps -}
nextPort :: Ports -> IO ()
nextPort (Ports v) = atomically $ modifyTVar' v (\ps -> (if null ps then 1024 else maximum ps + 1) : ps)  -- expect: proved
firstFree :: Ports -> IO ()
firstFree (Ports v) = atomically $ do  -- expect: proved
  ps <- readTVar v
  case [1024 .. 65535] \\ ps of
    [] -> retry
    p : _ -> writeTVar v (p : ps)
popMin :: Ports -> IO ()
popMin (Ports v) = atomically $ modifyTVar' v (\ps -> if null ps then ps else delete (minimum ps) ps)  -- expect: proved

data Q = Q {q :: TQueue Int, inQ :: TVar (HS.HashSet Int)}
{- STM invariant Q{q, inQ} | all (`HS.member` inQ) q && length q == HS.size inQ && nub q == q -}
push :: Q -> Int -> IO ()
push w x = atomically $ do  -- expect: proved
  s <- readTVar (inQ w)
  unless (HS.member x s) $ writeTQueue (q w) x >> writeTVar (inQ w) (HS.insert x s)
pop :: Q -> IO ()
pop w = atomically $ readTQueue (q w) >>= modifyTVar' (inQ w) . HS.delete  -- expect: proved
popAll :: Q -> IO ()
popAll w = atomically $ flushTQueue (q w) >>= mapM_ (modifyTVar' (inQ w) . HS.delete)  -- expect: proved

data Votes = Votes {ballots :: TVar (M.Map String Bool), yes :: TVar Int, no :: TVar Int}
{- STM invariant Votes{ballots, yes, no} | yes == length (filter id (M.elems ballots)) && yes + no == M.size ballots -}
strike :: Votes -> S.Set String -> IO ()
strike v who = atomically $ do  -- expect: proved
  (out, rest) <- M.partitionWithKey (\k _ -> k `S.member` who) <$> readTVar (ballots v)
  writeTVar (ballots v) rest
  modifyTVar' (yes v) (subtract (M.size (M.filter id out)))
  modifyTVar' (no v) (subtract (M.size (M.filter not out)))

data Pick = Pick {servers :: TVar [String], cursor :: TVar Int}
{- STM invariant Pick{servers, cursor} | cursor >= 0 && all (not . null) servers -}
rotate :: Pick -> IO ()
rotate p = atomically $ do  -- expect: proved
  ss <- readTVar (servers p); i <- readTVar (cursor p)
  when (i < length ss) $ writeTVar (servers p) (ss !! i : take i ss ++ drop (i + 1) ss)
