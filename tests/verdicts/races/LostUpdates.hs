module LostUpdates where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception (bracket_)
import Control.Monad
import Control.Monad.Reader
import qualified Data.Map as Map

inBranch, chosen, flipped, inLoop, viaSetter, viaGetter, viaModify, restored, flag :: TVar Int -> IO ()
inBranch v = do
  n <- readTVarIO v
  when (n < 10) $ atomically (writeTVar v (n + 1))  -- expect: warns stale-write
chosen v = do
  n <- atomically (readTVar v)
  atomically (writeTVar v (if n > 0 then 0 else 1))  -- expect: warns stale-write
flipped v = readTVarIO v >>= atomically . writeTVar v . negate  -- expect: warns stale-write
inLoop v = forever $ do
  n <- readTVarIO v
  threadDelay 10
  atomically (writeTVar v $! n * 2)  -- expect: warns stale-write
viaSetter v = readTVarIO v >>= \n -> set v (n + 1)
viaGetter v = do
  n <- get v
  atomically (void (swapTVar v (n - 1)))  -- expect: warns stale-write
viaModify v = do
  n <- readTVarIO v
  atomically (modifyTVar' v (subtract n))  -- expect: silent
restored v = do
  n <- readTVarIO v
  threadDelay 10
  atomically (writeTVar v n)  -- expect: silent
flag v = do
  n <- readTVarIO v
  when (n == 0) $ atomically (writeTVar v 1)  -- expect: silent

set :: TVar Int -> Int -> IO ()
set v n = atomically (writeTVar v n)  -- expect: warns stale-write

get :: TVar Int -> IO Int
get = readTVarIO

throughAction :: TVar a -> (a -> IO a) -> IO ()
throughAction v f = readTVarIO v >>= f >>= atomically . writeTVar v  -- expect: warns stale-write

register :: String -> ReaderT (TVar (Map.Map String Int)) IO ()
register name = do
  table <- ask >>= liftIO . readTVarIO
  v <- ask
  liftIO . atomically $ writeTVar v (Map.insert name 0 table)  -- expect: warns stale-write

-- expect waitsUnchanged: silent
waitsUnchanged :: TVar Int -> IO ()
waitsUnchanged v = do
  n <- readTVarIO v
  atomically (readTVar v >>= check . (== n) >> writeTVar v (n + 1))

-- expect byVersion: silent
byVersion :: TVar (Int, String) -> IO Bool
byVersion v = do
  (version, text) <- readTVarIO v
  atomically $ do
    (current, _) <- readTVar v
    if current /= version then pure False else True <$ writeTVar v (version + 1, reverse text)

testsSomethingElse :: TVar Int -> IO ()
testsSomethingElse v = do
  n <- readTVarIO v
  atomically (readTVar v >>= check . (> 0) >> writeTVar v (n - 1))  -- expect: warns stale-write

-- expect asALock: silent
asALock :: TMVar Int -> IO ()
asALock box = atomically (takeTMVar box) >>= atomically . putTMVar box . (+ 1)

locking :: TMVar () -> IO a -> IO a
locking lock = bracket_ (atomically (takeTMVar lock)) (atomically (putTMVar lock ()))

-- expect underALock: silent
underALock :: TMVar () -> TVar Int -> IO ()
underALock lock v = locking lock $ readTVarIO v >>= atomically . writeTVar v . (+ 1)

-- expect underAnMVar: silent
underAnMVar :: MVar () -> TVar Int -> IO ()
underAnMVar lock v = withMVar lock $ \() -> readTVarIO v >>= atomically . writeTVar v . (+ 1)

lockedTwice, lockedTooLate, forEachJob :: TMVar () -> TVar Int -> IO ()
lockedTwice lock v = do
  n <- locking lock (readTVarIO v)
  locking lock (atomically (writeTVar v (n + 1)))  -- expect: warns stale-write
lockedTooLate lock v = do
  n <- readTVarIO v
  locking lock (atomically (writeTVar v (n + 1)))  -- expect: warns stale-write
forEachJob jobs v = forever $ do
  atomically (takeTMVar jobs)
  n <- readTVarIO v
  atomically (writeTVar v (n + 1))  -- expect: warns stale-write

-- expect rebuiltAsItWas: silent
rebuiltAsItWas :: TVar (Maybe Int) -> IO ()
rebuiltAsItWas v = do
  Just n <- readTVarIO v
  atomically (writeTVar v (Just n))

-- expect together: silent
together :: TVar Int -> IO ()
together v = atomically (readTVar v >>= writeTVar v . (+ 1))

-- expect otherVariable: silent
otherVariable :: TVar Int -> TVar Int -> IO ()
otherVariable a b = readTVarIO a >>= atomically . writeTVar b . (+ 1)

-- expect beforeSharing: silent
beforeSharing :: IO ()
beforeSharing = do
  v <- newTVarIO (0 :: Int)
  n <- readTVarIO v
  atomically (writeTVar v (n + 1))
  void (forkIO (atomically (modifyTVar v (+ 1))))

afterSharing :: IO ()
afterSharing = do
  v <- newTVarIO (0 :: Int)
  void (forkIO (atomically (modifyTVar v (+ 1))))
  n <- readTVarIO v
  atomically (writeTVar v (n + 1))  -- expect: warns stale-write

-- expect privateInALoop: silent
privateInALoop :: [Int] -> IO Int
privateInALoop xs = do
  v <- newTVarIO 0
  forM_ xs $ \x -> readTVarIO v >>= atomically . writeTVar v . (+ x)
  readTVarIO v

inEachThread :: IO ()
inEachThread = do
  v <- newTVarIO (0 :: Int)
  replicateM_ 2 . forkIO $ readTVarIO v >>= atomically . writeTVar v . (+ 1)  -- expect: warns stale-write
