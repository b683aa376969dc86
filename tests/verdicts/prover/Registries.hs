{-# LANGUAGE OverloadedStrings #-}
-- Containers as the content of variables.
module Registries where

import Control.Concurrent.STM
import Control.Monad (forM_, when)
import Data.Array
import Data.ByteString (ByteString)
import qualified Data.HashMap.Strict as HashMap
import qualified Data.IntMap.Strict as IntMap
import Data.List.NonEmpty (NonEmpty(..))
import qualified Data.List.NonEmpty as NonEmpty
import qualified Data.Map as Map
import Data.Sequence (Seq, ViewL(..), (|>))
import qualified Data.Sequence as Seq
import qualified Data.Set as Set
import Data.Text (Text)
import qualified Data.Text as Text
import Data.Time.Clock

data Slot = Slot {free :: TVar Int}

{- STM invariant Slot{free} | free >= 0 -}

claim :: Slot -> STM ()
claim slot = readTVar (free slot) >>= \n -> when (n > 0) (writeTVar (free slot) (n - 1))

grab :: Slot -> STM ()
grab slot = modifyTVar' (free slot) (subtract 1)  -- expect: violated exposed-step

claimNamed, grabNamed :: TVar (Map.Map Text Slot) -> IO ()
claimNamed slots = atomically $ readTVar slots >>= mapM_ claim . Map.lookup "main"  -- expect: proved
grabNamed slots = atomically $ readTVar slots >>= mapM_ grab . Map.lookup "main"  -- expect: violated invariant-broken

claimNumbered, grabNumbered :: TVar (IntMap.IntMap Slot) -> Int -> IO ()
claimNumbered slots k = atomically $ readTVar slots >>= mapM_ claim . IntMap.lookup k  -- expect: proved
grabNumbered slots k = atomically $ readTVar slots >>= mapM_ grab . IntMap.lookup k  -- expect: violated invariant-broken

claimHashed, grabHashed :: TVar (HashMap.HashMap ByteString Slot) -> ByteString -> IO ()
claimHashed slots k = atomically $ readTVar slots >>= mapM_ claim . HashMap.lookup k  -- expect: proved
grabHashed slots k = atomically $ readTVar slots >>= mapM_ grab . HashMap.lookup k  -- expect: violated invariant-broken

grabFirst :: NonEmpty Slot -> IO ()
grabFirst slots = atomically $ grab (NonEmpty.head slots)  -- expect: violated invariant-broken

-- A map from outside is valid: no key comes twice, and the least comes first.
data Timers = Timers {due :: TVar (Set.Set Int), next :: TVar Int}

{- STM invariant Timers{..} | all (>= next) (Set.lookupMin due) -}

expire, expireTwo :: Timers -> IO ()
expire t = atomically $ do  -- expect: proved
  pending <- readTVar (due t)
  forM_ (Set.minView pending) $ \(first, rest) -> writeTVar (due t) rest >> writeTVar (next t) (first + 1)
expireTwo t = atomically $ do  -- expect: violated invariant-broken
  pending <- readTVar (due t)
  forM_ (Set.minView pending) $ \(first, rest) -> writeTVar (due t) rest >> writeTVar (next t) (first + 2)

-- One that is computed is not assumed to be, and is right all the same.
{- STM invariant in schedule | Set.size pending <= 2 -}
schedule :: TVar (Set.Set Int) -> Int -> Int -> IO ()
schedule pending a b = atomically $ writeTVar pending (Set.fromList [a, b, a + b])  -- expect: violated invariant-broken

-- A hand-written order: no counterexample may rest on a list that is no map.
newtype Rank = Rank Int deriving (Eq)

instance Ord Rank where
  compare (Rank a) (Rank b) = compare b a

data Ladder = Ladder {ranks :: TVar (Set.Set Rank), again :: TVar Bool}

{- STM invariant Ladder{..} | not again -}

retire :: Ladder -> Rank -> IO ()
retire l rank = atomically $ do  -- expect: not-violated
  rest <- Set.delete rank <$> readTVar (ranks l)
  writeTVar (again l) (Set.member rank rest)

-- Nothing is proved from the order of a hash map.
{- STM invariant in firstKey | chosen == 1 -}
firstKey :: TVar Int -> IO ()
firstKey chosen = atomically $  -- expect: unknown
  writeTVar chosen (head (HashMap.keys (HashMap.fromList [(1, 'a'), (2, 'b')])))

data Backlog = Backlog {jobs :: TVar (Seq Int), waiting :: TVar Int}

{- STM invariant Backlog{..} | Seq.length jobs == waiting -}

dequeue, enqueueUncounted :: Backlog -> IO ()
dequeue b = atomically $ do  -- expect: proved
  queue <- readTVar (jobs b)
  case Seq.viewl queue of
    EmptyL -> retry
    _ :< rest -> writeTVar (jobs b) rest >> modifyTVar' (waiting b) (subtract 1)
enqueueUncounted b = atomically $ modifyTVar' (jobs b) (|> 1)  -- expect: violated invariant-broken

data Lease = Lease {since :: TVar UTCTime, expires :: TVar UTCTime, holder :: TVar Text}

{- STM invariant Lease{..} | since < expires && not (Text.null holder) -}

renew, renewAnyone :: Lease -> Text -> IO ()
renew l who = do
  now <- getCurrentTime
  atomically $ do  -- expect: proved
    check (who /= "")
    writeTVar (since l) now >> writeTVar (expires l) (addUTCTime 60 now) >> writeTVar (holder l) who
renewAnyone l who = atomically $ writeTVar (holder l) who  -- expect: violated invariant-broken

{- STM invariant in pick | chosen > 0 -}
pick :: TVar Int -> IO ()
pick chosen = atomically $ writeTVar chosen (listArray (1, 3) [5, 6, 7] ! (2 :: Int))  -- expect: proved
