-- Threads, MVars, Chans and IORefs, in any monad that can do IO.
module Model.LiftedConcurrent where

import Model.Base
import Model.Concurrent (Chan, MVar, ThreadId)
import qualified Model.Concurrent as IO
import Model.Exception (Exception)
import Model.Prim
import Model.System (BufferMode, Handle, IORef)
import qualified Model.System as IO
import Model.Unlift

forkIO, forkOS :: MonadUnliftIO m => m () -> m ThreadId
forkIO thread = inIO thread IO.forkIO
forkOS thread = forkIO thread

forkOn :: MonadUnliftIO m => Int -> m () -> m ThreadId
forkOn _ thread = forkIO thread

forkIOWithUnmask :: MonadUnliftIO m => ((forall a. m a -> m a) -> m ()) -> m ThreadId
forkIOWithUnmask thread = forkIO (thread id)

forkFinally :: MonadUnliftIO m => m a -> (Either SomeException a -> m ()) -> m ThreadId
forkFinally thread finish = toIO thread >>= \action -> callingInIO finish (IO.forkFinally action)

timeout :: MonadUnliftIO m => Int -> m a -> m (Maybe a)
timeout limit action = inIO action (IO.timeout limit)

withMVar, withMVarMasked :: MonadUnliftIO m => MVar a -> (a -> m b) -> m b
withMVar var use = callingInIO use (IO.withMVar var)
withMVarMasked var use = withMVar var use

modifyMVar, modifyMVarMasked :: MonadUnliftIO m => MVar a -> (a -> m (a, b)) -> m b
modifyMVar var update = callingInIO update (IO.modifyMVar var)
modifyMVarMasked var update = modifyMVar var update

modifyMVar_, modifyMVarMasked_ :: MonadUnliftIO m => MVar a -> (a -> m a) -> m ()
modifyMVar_ var update = callingInIO update (IO.modifyMVar_ var)
modifyMVarMasked_ var update = modifyMVar_ var update

myThreadId :: MonadIO m => m ThreadId
myThreadId = liftIO IO.myThreadId

killThread :: MonadIO m => ThreadId -> m ()
killThread thread = liftIO (IO.killThread thread)

throwTo :: (Exception e, MonadIO m) => ThreadId -> e -> m ()
throwTo thread exception = liftIO (IO.throwTo thread exception)

threadDelay :: MonadIO m => Int -> m ()
threadDelay delay = liftIO (IO.threadDelay delay)

yield :: MonadIO m => m ()
yield = liftIO IO.yield

getNumCapabilities :: MonadIO m => m Int
getNumCapabilities = liftIO IO.getNumCapabilities

newMVar :: MonadIO m => a -> m (MVar a)
newMVar x = liftIO (IO.newMVar x)

newEmptyMVar :: MonadIO m => m (MVar a)
newEmptyMVar = liftIO IO.newEmptyMVar

takeMVar, readMVar :: MonadIO m => MVar a -> m a
takeMVar var = liftIO (IO.takeMVar var)
readMVar var = liftIO (IO.readMVar var)

tryTakeMVar, tryReadMVar :: MonadIO m => MVar a -> m (Maybe a)
tryTakeMVar var = liftIO (IO.tryTakeMVar var)
tryReadMVar var = liftIO (IO.tryReadMVar var)

putMVar :: MonadIO m => MVar a -> a -> m ()
putMVar var x = liftIO (IO.putMVar var x)

tryPutMVar :: MonadIO m => MVar a -> a -> m Bool
tryPutMVar var x = liftIO (IO.tryPutMVar var x)

swapMVar :: MonadIO m => MVar a -> a -> m a
swapMVar var x = liftIO (IO.swapMVar var x)

isEmptyMVar :: MonadIO m => MVar a -> m Bool
isEmptyMVar var = liftIO (IO.isEmptyMVar var)

newChan :: MonadIO m => m (Chan a)
newChan = liftIO IO.newChan

readChan :: MonadIO m => Chan a -> m a
readChan channel = liftIO (IO.readChan channel)

writeChan :: MonadIO m => Chan a -> a -> m ()
writeChan channel x = liftIO (IO.writeChan channel x)

dupChan :: MonadIO m => Chan a -> m (Chan a)
dupChan channel = liftIO (IO.dupChan channel)

writeList2Chan :: MonadIO m => Chan a -> [a] -> m ()
writeList2Chan channel xs = liftIO (IO.writeList2Chan channel xs)

newIORef :: MonadIO m => a -> m (IORef a)
newIORef x = liftIO (IO.newIORef x)

readIORef :: MonadIO m => IORef a -> m a
readIORef ref = liftIO (IO.readIORef ref)

writeIORef, atomicWriteIORef :: MonadIO m => IORef a -> a -> m ()
writeIORef ref x = liftIO (IO.writeIORef ref x)
atomicWriteIORef ref x = liftIO (IO.atomicWriteIORef ref x)

modifyIORef, modifyIORef' :: MonadIO m => IORef a -> (a -> a) -> m ()
modifyIORef ref f = liftIO (IO.modifyIORef ref f)
modifyIORef' ref f = liftIO (IO.modifyIORef' ref f)

atomicModifyIORef, atomicModifyIORef' :: MonadIO m => IORef a -> (a -> (a, b)) -> m b
atomicModifyIORef ref f = liftIO (IO.atomicModifyIORef ref f)
atomicModifyIORef' ref f = liftIO (IO.atomicModifyIORef' ref f)

hClose, hFlush :: MonadIO m => Handle -> m ()
hClose file = liftIO (IO.hClose file)
hFlush file = liftIO (IO.hFlush file)

hSetBuffering :: MonadIO m => Handle -> BufferMode -> m ()
hSetBuffering file mode = liftIO (IO.hSetBuffering file mode)
