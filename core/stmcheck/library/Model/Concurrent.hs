-- Threads, and the variables that are not transactional, whose contents are not followed.
module Model.Concurrent where

import Model.Base
import Model.Exception (Exception, onException)
import Model.Prim
import Model.System (IORef)

newtype ThreadId = ThreadId Integer deriving (Eq, Ord)
data MVar a
data Chan a
data QSem
data Weak v

instance Eq (MVar a)
instance Eq (Chan a)

forkIO, forkOS :: IO () -> IO ThreadId
forkIO thread = primFork thread >> primAny
forkOS thread = forkIO thread

forkOn :: Int -> IO () -> IO ThreadId
forkOn _ thread = forkIO thread

forkIOWithUnmask :: ((forall a. IO a -> IO a) -> IO ()) -> IO ThreadId
forkIOWithUnmask thread = forkIO (thread id)

forkOnWithUnmask :: Int -> ((forall a. IO a -> IO a) -> IO ()) -> IO ThreadId
forkOnWithUnmask _ thread = forkIOWithUnmask thread

forkFinally :: IO a -> (Either SomeException a -> IO ()) -> IO ThreadId
forkFinally thread finish = forkIO (primCatch (fmap Right thread) (fmap Left primGuess) >>= finish)

-- The action may be cut short at any point.
timeout :: Int -> IO a -> IO (Maybe a)
timeout _ action = primCatch (fmap Just action) (return Nothing)

myThreadId :: IO ThreadId
killThread :: ThreadId -> IO ()
throwTo :: Exception e => ThreadId -> e -> IO ()
labelThread :: ThreadId -> String -> IO ()
threadDelay :: Int -> IO ()
yield :: IO ()
getNumCapabilities, getNumProcessors :: IO Int
setNumCapabilities :: Int -> IO ()
numCapabilities :: Int
mkWeakThreadId :: ThreadId -> IO (Weak ThreadId)
mkWeakIORef :: IORef a -> IO () -> IO (Weak (IORef a))
deRefWeak :: Weak v -> IO (Maybe v)

newQSem :: Int -> IO QSem
waitQSem, signalQSem :: QSem -> IO ()

newMVar :: a -> IO (MVar a)
newEmptyMVar :: IO (MVar a)
takeMVar, readMVar :: MVar a -> IO a
takeMVar _ = primGuess
readMVar _ = primGuess
tryTakeMVar, tryReadMVar :: MVar a -> IO (Maybe a)
tryTakeMVar _ = primGuess
tryReadMVar _ = primGuess
putMVar :: MVar a -> a -> IO ()
tryPutMVar :: MVar a -> a -> IO Bool
swapMVar :: MVar a -> a -> IO a
swapMVar _ new = primRelease "swapMVar" new >> primGuess
isEmptyMVar :: MVar a -> IO Bool

modifyMVar, modifyMVarMasked :: MVar a -> (a -> IO (a, b)) -> IO b
modifyMVarMasked var update = modifyMVar var update
modifyMVar var update = do
  before <- takeMVar var
  outcome <- onException (update before) (putMVar var before)
  putMVar var (fst outcome)
  return (snd outcome)

modifyMVar_, modifyMVarMasked_ :: MVar a -> (a -> IO a) -> IO ()
modifyMVarMasked_ var update = modifyMVar_ var update
modifyMVar_ var update = modifyMVar var (\before -> fmap (\after -> (after, ())) (update before))

withMVar, withMVarMasked :: MVar a -> (a -> IO b) -> IO b
withMVarMasked var use = withMVar var use
withMVar var use = readMVar var >>= use

newChan :: IO (Chan a)
readChan :: Chan a -> IO a
readChan _ = primGuess
writeChan :: Chan a -> a -> IO ()
dupChan :: Chan a -> IO (Chan a)
writeList2Chan :: Chan a -> [a] -> IO ()
