module Threads where

import Control.Concurrent.Async
import Control.Concurrent.STM
import Control.Concurrent.STM.TBMQueue
import Control.Monad.Extra
import System.Random

data Account = Account {balance :: TVar Int}

{- STM invariant Account{..} | balance >= 0 -}

add :: TVar Int -> Int -> STM ()
add var n = modifyTVar' var (+ n)

both, loser, scoped, each, returned, paired :: Account -> IO ()
both a = concurrently_ (atomically (add (balance a) 1)) (atomically (add (balance a) 2))  -- expect: proved
loser a = void (race getLine (atomically (add (balance a) (-1))))  -- expect: violated
scoped a = withAsync getLine $ \thread -> link thread >> atomically (add (balance a) (-1))  -- expect: violated
each a = forConcurrently_ [1, 2, 3] (atomically . add (balance a))  -- expect: proved
returned a = async (pure (balance a)) >>= wait >>= \v -> atomically (add v (-1))  -- expect returned: not-proved
paired a = concurrently (pure (balance a)) getLine >>= \(v, _) -> atomically (add v (-1))  -- expect paired: not-proved

awaited, polled :: Account -> Async Int -> IO ()
awaited a thread = atomically (waitSTM thread >>= add (balance a))  -- expect: violated
polled a thread = atomically (whenJustM (pollSTM thread) (\_ -> add (balance a) 1))  -- expect: proved

drawn, swapped, tooLow, guarded :: Account -> IO ()
drawn a = randomRIO (0, 9) >>= atomically . add (balance a)  -- expect: proved
swapped a = randomRIO (9, -1) >>= atomically . add (balance a)  -- expect: violated
tooLow a = randomIO >>= atomically . add (balance a)  -- expect: violated
guarded a = atomically (whenM ((> 0) <$> readTVar (balance a)) (add (balance a) (-1)))  -- expect: proved

drained :: Account -> TBMQueue Int -> IO ()
drained a queue = atomically (readTBMQueue queue >>= add (balance a) . maybe (-1) abs)  -- expect: violated
