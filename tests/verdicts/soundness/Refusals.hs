-- What comes before a transaction may keep the failing values from it.
module Refusals (Account, deep, each, logged, never, flagged, counted, woken) where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Data.IORef

data Account = Account { balance :: TVar Int }
{- STM invariant Account{balance} | balance >= 0 -}

refuse, say, note :: String -> IO ()
refuse why = throwIO (userError why)
say text = putStrLn text
note text = say text

inner, outer :: Int -> IO ()
inner n = when (n < 0) (refuse "negative")
outer n = note "checking" >> inner n

deep, logged, counted :: Account -> Int -> IO ()
deep a n = outer n >> atomically (modifyTVar' (balance a) (+ n)) -- expect: proved
logged a n = note (show n) >> atomically (modifyTVar' (balance a) (+ n)) -- expect: violated

each :: Account -> [Int] -> IO ()
each a ns = do
  mapM_ inner ns
  atomically (modifyTVar' (balance a) (+ sum ns)) -- expect: not-violated

never, flagged, woken :: Account -> IO ()
never a = outer (-1) >> atomically (writeTVar (balance a) (-1)) -- expect: not-violated

flagged a = do
  wanted <- newIORef False >>= readIORef
  when wanted $ atomically (writeTVar (balance a) (-1)) -- expect: unknown

counted a days = do
  rate <- newTVarIO 2
  replicateM_ days $ do
    r <- atomically (stateTVar rate (\x -> (x, x + 1)))
    atomically (modifyTVar' (balance a) (+ r)) -- expect: not-violated

woken a = do
  go <- newTVarIO False
  _ <- forkIO (atomically (writeTVar go True))
  atomically (readTVar go >>= check)
  atomically (modifyTVar' (balance a) (subtract 1)) -- expect: violated
