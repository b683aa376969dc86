-- One function makes a record, and the same transaction goes on to write to it.
module ChangedAtBirth (Seats, open, good, direct, asOperation, stored, byStep, fetched, nested, looped, wrapped, withHook) where

import Control.Concurrent.STM
import Control.Monad

data Seats = Seats {taken :: TVar Int, free :: TVar Int}

{- STM invariant Seats{taken, free} | taken >= 0 && free >= 0 -}

open :: STM Seats
open = Seats <$> newTVar 0 <*> newTVar 1 -- expect: proved

leave, sit :: Seats -> STM ()
leave s = modifyTVar' (taken s) pred
sit s = modifyTVar' (taken s) succ >> modifyTVar' (free s) pred

good, direct, byStep :: IO Seats
good = atomically (open >>= \s -> sit s >> pure s) -- expect: proved
direct = atomically (open >>= \s -> writeTVar (free s) (-1) >> pure s) -- expect: violated
byStep = atomically step -- expect: violated

step, asOperation :: STM Seats
step = do { s <- open; leave s; pure s }
asOperation = do { s <- open; leave s; pure s } -- expect: violated

stored, fetched :: TVar [Seats] -> IO ()
stored v = atomically $ do { s <- open; modifyTVar v (s :); leave s } -- expect: violated
fetched v = atomically $ do -- expect: violated
  open >>= writeTVar v . pure
  readTVar v >>= mapM_ leave

nested :: IO (TVar Seats)
nested = atomically $ do { s <- open; leave s; newTVar s } -- expect: violated

-- expect looped: unknown
looped :: Int -> IO [Seats]
looped n = atomically $ do { ss <- replicateM n open; mapM_ leave ss; pure ss }

commit :: STM a -> IO a
commit = atomically

wrapped :: IO Seats
wrapped = commit (open >>= \s -> leave s >> pure s) -- expect: violated

-- expect withHook: unknown
withHook :: (TVar Int -> STM ()) -> IO Seats
withHook hook = atomically (open >>= \s -> hook (free s) >> pure s)
