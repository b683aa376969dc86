-- Threads, and the variables that are not transactional, whose contents are not followed.
module Model.Concurrent where

import Model.Base
import Model.Exception (Exception, onException)
import Model.Prim

data ThreadId
data MVar a
data Chan a

instance Eq ThreadId
instance Ord ThreadId
instance Eq (MVar a)
instance Eq (Chan a)

forkIO, forkOS :: IO () -> IO ThreadId
forkIO thread = primFork thread >> primAny
forkOS thread = forkIO thread

forkOn :: Int -> IO () -> IO ThreadId
forkOn _ thread = forkIO thread

forkIOWithUnmask :: ((IO a -> IO a) -> IO ()) -> IO ThreadId
forkIOWithUnmask thread = forkIO (thread id)

forkFinally :: IO a -> (Either SomeException a -> IO ()) -> IO ThreadId
forkFinally thread finish = forkIO (primCatch (fmap Right thread) (fmap Left primAny) >>= finish)

-- The action may be cut short at any point.
timeout :: Int -> IO a -> IO (Maybe a)
timeout _ action = primCatch (fmap Just action) (return Nothing)

myThreadId :: IO ThreadId
killThread :: ThreadId -> IO ()
throwTo :: Exception e => ThreadId -> e -> IO ()
labelThread :: ThreadId -> String -> IO ()
threadDelay :: Int -> IO ()
yield :: IO ()
getNumCapabilities :: IO Int

newMVar :: a -> IO (MVar a)
newEmptyMVar :: IO (MVar a)
takeMVar, readMVar :: MVar a -> IO a
tryTakeMVar, tryReadMVar :: MVar a -> IO (Maybe a)
putMVar :: MVar a -> a -> IO ()
tryPutMVar :: MVar a -> a -> IO Bool
swapMVar :: MVar a -> a -> IO a
isEmptyMVar :: MVar a -> IO Bool

modifyMVar :: MVar a -> (a -> IO (a, b)) -> IO b
modifyMVar var update = do
  before <- takeMVar var
  outcome <- onException (update before) (putMVar var before)
  putMVar var (fst outcome)
  return (snd outcome)

modifyMVar_ :: MVar a -> (a -> IO a) -> IO ()
modifyMVar_ var update = modifyMVar var (\before -> fmap (\after -> (after, ())) (update before))

withMVar :: MVar a -> (a -> IO b) -> IO b
withMVar var use = readMVar var >>= use

newChan :: IO (Chan a)
readChan :: Chan a -> IO a
writeChan :: Chan a -> a -> IO ()
dupChan :: Chan a -> IO (Chan a)
writeList2Chan :: Chan a -> [a] -> IO ()
