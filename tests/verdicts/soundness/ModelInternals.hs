module ModelInternals (Gauge, closable, split, lazyPair, never, impossible) where

import Control.Concurrent.STM
import Control.Concurrent.STM.TMQueue

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

-- The flag inside a closable queue is nobody else's.
closable :: Gauge -> TVar Bool -> TMQueue () -> IO ()
closable g flag queue = atomically $ do -- expect: proved
  writeTVar flag False
  closeTMQueue queue
  raised <- readTVar flag
  writeTVar (level g) (if raised then -1 else 0)

split :: Gauge -> TChan Int -> IO ()
split g chan = do
  copy <- atomically (dupTChan chan)
  atomically $ do -- expect: not-violated
    writeTChan copy 1
    empty <- isEmptyTChan chan
    writeTVar (level g) (if empty then -1 else 0)

-- Newer releases force the pair.
lazyPair :: Gauge -> TVar () -> IO ()
lazyPair g other = atomically $ do -- expect: violated may-crash
  stateTVar other (\_ -> undefined :: ((), ()))
  writeTVar (level g) 0

data Never

never :: Gauge -> Maybe Never -> IO ()
never g x = atomically (writeTVar (level g) (maybe 0 (const (-1)) x)) -- expect: proved

impossible :: Gauge -> [(Never, Int)] -> IO ()
impossible g xs = atomically (writeTVar (level g) (sum (map snd xs))) -- expect: not-violated
