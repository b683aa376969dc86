-- A record is tested by the transaction that makes it.
module CheckedAtBirth (Seats, open, openIO, openUnchecked) where

import Control.Concurrent.STM

data Seats = Seats {taken :: TVar Int, free :: TVar Int}

{- STM invariant Seats{taken, free} | taken >= 0 && free >= 0 -}

audit :: TVar Int -> STM ()
audit v = readTVar v >>= check . (>= 0)

-- expect open: proved
open :: Int -> STM Seats
open n = do
  seats <- Seats <$> newTVar 0 <*> newTVar n
  audit (free seats)
  pure seats

-- expect openIO: silent
openIO :: Int -> IO Seats
openIO n = atomically (open n >>= \seats -> modifyTVar' (taken seats) succ >> pure seats)

-- expect openUnchecked: violated
openUnchecked :: Int -> Int -> STM Seats
openUnchecked m n = do
  seats <- Seats <$> newTVar m <*> newTVar n
  audit (free seats)
  pure seats
