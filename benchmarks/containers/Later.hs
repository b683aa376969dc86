{-# LANGUAGE LambdaCase, RecordWildCards #-}
-- Written after the prover, to try it on programs that it was not built on.
module Later (module Later) where

import Control.Concurrent.STM
import Control.Monad
import Data.Foldable
import qualified Data.HashMap.Strict as HM
import qualified Data.HashSet as HS
import qualified Data.IntMap.Strict as IM
import Data.List
import qualified Data.Map.Strict as M
import Data.Maybe
import Data.Ord (comparing)
import Data.Sequence (Seq (..))
import qualified Data.Sequence as Seq
import qualified Data.Set as S

data Worker = Worker {wid :: Int, load :: Int, draining :: Bool} deriving Eq
data Farm = Farm {workers :: TVar [Worker], inFlight :: TVar Int}
{- STM invariant Farm{..} | inFlight == sum (map load workers) && length (nub (map wid workers)) == length workers -}
assign, retireIdle, retireDraining :: Farm -> IO ()
assign Farm{..} = atomically $ do  -- expect: proved
  ws <- readTVar workers
  case sortOn load (filter (not . draining) ws) of
    [] -> retry
    w : _ -> writeTVar workers (w {load = load w + 1} : filter ((/= wid w) . wid) ws) >> modifyTVar' inFlight succ
retireIdle Farm{..} = atomically $ modifyTVar' workers (filter (\w -> not (draining w) || load w /= 0))  -- expect: proved
retireDraining Farm{..} = atomically $ modifyTVar' workers (filter (not . draining))  -- expect: violated

data Torrent = Torrent {missing, requested, have :: TVar (S.Set Int)}
{- STM invariant Torrent{..} | S.disjoint missing requested && S.disjoint missing have && S.disjoint requested have -}
request, chokeAll, chokeSome :: Torrent -> S.Set Int -> IO ()
request Torrent{..} offered = atomically $ do  -- expect: proved
  want <- S.fromList . take 5 . S.toList . S.intersection offered <$> readTVar missing
  modifyTVar' missing (S.\\ want)
  modifyTVar' requested (<> want)
chokeAll Torrent{..} _ = atomically $ swapTVar requested S.empty >>= modifyTVar' missing . S.union  -- expect: proved
chokeSome Torrent{..} ps = atomically $ modifyTVar' requested (S.\\ ps) >> modifyTVar' missing (S.union ps)  -- expect: violated

data Outbox = Outbox {unacked :: TVar (IM.IntMap String), window :: TVar Int}
{- STM invariant Outbox{..} | window + IM.size unacked == 64 && window >= 0 -}
ackUpTo, ackUpToLoosely :: Outbox -> Int -> IO ()
ackUpTo Outbox{..} n = atomically $ do  -- expect: proved
  (below, at, above) <- IM.splitLookup n <$> readTVar unacked
  writeTVar unacked above
  modifyTVar' window (+ (IM.size below + length at))
ackUpToLoosely Outbox{..} n = atomically $ do  -- expect: violated
  (below, above) <- IM.split n <$> readTVar unacked
  writeTVar unacked above
  modifyTVar' window (+ IM.size below)
ackThese :: Outbox -> [Int] -> IO ()
ackThese Outbox{..} ns = atomically $ for_ ns $ \n -> do  -- expect: proved
  (old, rest) <- IM.updateLookupWithKey (\_ _ -> Nothing) n <$> readTVar unacked
  writeTVar unacked rest
  when (isJust old) $ modifyTVar' window (+ 1)

data Locks = Locks {holders :: TVar (HM.HashMap String Int), alive :: TVar (HS.HashSet Int)}
{- STM invariant Locks{..} | all (`HS.member` alive) (HM.elems holders) -}
die, lockAll :: Locks -> Int -> [String] -> IO ()
die Locks{..} t _ = atomically $ modifyTVar' alive (HS.delete t) >> modifyTVar' holders (HM.filter (/= t))  -- expect: proved
lockAll Locks{..} t names = atomically $ do  -- expect: proved
  readTVar alive >>= check . HS.member t
  modifyTVar' holders (`HM.union` HM.fromList [(n, t) | n <- names])

data History = History {entries :: TVar (Seq String), chars :: TVar Int}
{- STM invariant History{..} | chars == sum (fmap length entries) && Seq.length entries <= 100 -}
remember :: History -> String -> IO ()
remember History{..} s = atomically $ readTVar entries >>= \case  -- expect: proved
  es@(rest :|> oldest) | Seq.length es == 100 -> writeTVar entries (s :<| rest) >> modifyTVar' chars (+ (length s - length oldest))
  es -> writeTVar entries (s :<| es) >> modifyTVar' chars (+ length s)

data Bid = Bid {bidder :: String, amount :: Int} deriving Eq
data Auction = Auction {bids :: TVar [Bid], reserve :: Int}
noDups :: Eq a => [a] -> Bool
noDups xs = case xs of { [] -> True; y : ys | y `elem` ys -> False | otherwise -> noDups ys }
{- STM invariant Auction{..} | all ((>= reserve) . amount) bids && noDups (map bidder bids) -}
dropLowest :: Auction -> IO ()
dropLowest Auction{..} = atomically $ modifyTVar' bids $ \bs ->  -- expect: proved
  if null bs then bs else delete (minimumBy (comparing amount) bs) bs
outbid, outbidTwice :: Auction -> String -> IO ()
outbid Auction{..} who = atomically $ modifyTVar' bids $ \bs ->  -- expect: proved
  Bid who (foldr (max . amount) reserve bs + 1) : [b | b <- bs, bidder b /= who]
outbidTwice Auction{..} who = atomically $ modifyTVar' bids (Bid who reserve :)  -- expect: violated

data Tally = Tally {counts :: TVar (M.Map String Int), seen :: TVar Int}
{- STM invariant Tally{..} | seen == M.foldr (+) 0 counts && all (>= 1) counts -}
observe :: Tally -> [String] -> IO ()
observe Tally{..} ws = atomically $ do  -- expect: proved
  modifyTVar' counts (M.unionWith (+) (M.fromListWith (+) [(w, 1) | w <- ws]))
  modifyTVar' seen (+ length ws)
decay :: Tally -> IO ()
decay Tally{..} = atomically $ do  -- expect: proved
  m <- readTVar counts
  writeTVar counts (M.mapMaybe (\n -> if n > 1 then Just (n - 1) else Nothing) m)
  modifyTVar' seen (subtract (M.size m))

data Lobby = Lobby {waiting :: TVar [Int], playing :: TVar [Int]}
{- STM invariant Lobby{..} | let ps = waiting ++ playing in nub ps == ps -}
pairUp, joinLobby :: Lobby -> Int -> IO ()
pairUp Lobby{..} _ = atomically $ readTVar waiting >>= \case  -- expect: proved
  a : b : rest -> writeTVar waiting rest >> modifyTVar' playing ([a, b] ++)
  _ -> retry
joinLobby Lobby{..} p = atomically $ do  -- expect: violated
  ws <- readTVar waiting
  when (p `notElem` ws) $ writeTVar waiting (ws ++ [p])
requeue :: Lobby -> [Int] -> IO ()
requeue Lobby{..} done = atomically $ do  -- expect: proved
  (back, still) <- partition (`elem` done) <$> readTVar playing
  writeTVar playing still
  modifyTVar' waiting (++ reverse back)
