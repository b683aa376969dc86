-- io-classes. Every monad has the STM, the variables and the threads of IO.
module Model.Classes where

import qualified Model.Async as Async
import Model.Base
import qualified Model.Catch as Catch
import qualified Model.Concurrent as Concurrent
import Model.Except (ExceptT, MaybeT)
import Model.Exception (Exception)
import qualified Model.LazyState as Lazy (StateT)
import qualified Model.LiftedConcurrent as Lifted (timeout)
import qualified Model.LiftedSTM as Lifted (registerDelay)
import Model.Prim (Bool, Maybe)
import qualified Model.Prim as Prim
import Model.Reader (ReaderT, lift)
import qualified Model.StrictState as Strict (StateT)
import Model.Writer (WriterT)

type STM m = Prim.STM
type TVar m = Prim.TVar
type TMVar m = Prim.TMVar
type TQueue m = Prim.TQueue
type TBQueue m = Prim.TBQueue
type TChan m = Prim.TChan
type TSem m = Prim.TSem
type Async m = Async.Async
type MVar m = Concurrent.MVar
type StrictMVar m = Concurrent.MVar
type ThreadId m = Concurrent.ThreadId

class Monad m => MonadSTM m where
  atomically :: STM m a -> m a

instance MonadSTM m where
  atomically transaction = liftIO (Prim.primAtomically transaction)

-- The real `STM (t m)` is `t (STM m)`. Under these two, `empty` commits and `<|>` undoes nothing.
instance MonadSTM m => MonadSTM (ExceptT e m) where
  atomically transaction = lift (atomically (do
    Prim.primUnsupported "the `atomically` of io-classes under `ExceptT`"
    transaction))

instance MonadSTM m => MonadSTM (MaybeT m) where
  atomically transaction = lift (atomically (do
    Prim.primUnsupported "the `atomically` of io-classes under `MaybeT`"
    transaction))

instance MonadSTM m => MonadSTM (ReaderT r m) where
  atomically transaction = lift (atomically transaction)

instance MonadSTM m => MonadSTM (Lazy.StateT s m) where
  atomically transaction = lift (atomically transaction)

instance MonadSTM m => MonadSTM (Strict.StateT s m) where
  atomically transaction = lift (atomically transaction)

instance (Monoid w, MonadSTM m) => MonadSTM (WriterT w m) where
  atomically transaction = lift (atomically transaction)

class Monad m => MonadThrow m where
  throwIO :: Exception e => e -> m a

instance MonadThrow m where
  throwIO exception = Catch.throwM exception

class MonadThrow m => MonadCatch m where
  catch :: Exception e => m a -> (e -> m a) -> m a

instance MonadCatch m where
  catch body handler = Catch.catch body handler

class Monad m => MonadSay m where
  say :: String -> m ()

instance MonadSay m where
  say _ = return ()

class MonadSTM m => MonadLabelledSTM m
class MonadSTM m => MonadInspectSTM m
class MonadSTM m => MonadTraceSTM m
class MonadCatch m => MonadMask m
class Monad m => MonadEvaluate m
class Monad m => MonadThread m
class MonadThread m => MonadFork m
class MonadSTM m => MonadAsync m
class Monad m => MonadMVar m
class Monad m => MonadDelay m
class MonadSTM m => MonadTimer m

throwSTM :: (MonadSTM m, Exception e) => e -> STM m a
throwSTM exception = Prim.primThrow exception

-- A delay is an Int or a DiffTime, by module and by release.

threadDelay :: MonadDelay m => delay -> m ()
threadDelay _ = return ()

timeout :: MonadTimer m => delay -> m a -> m (Maybe a)
timeout _ action = Lifted.timeout 1 action

registerDelay :: MonadTimer m => delay -> m (TVar m Bool)
registerDelay _ = Lifted.registerDelay 1

labelThread :: MonadThread m => ThreadId m -> String -> m ()
labelThread _ _ = return ()

labelThisThread :: MonadThread m => String -> m ()
labelThisThread _ = return ()

-- Labels and traces are for the simulator, and change no variable.

labelTVar :: MonadLabelledSTM m => TVar m a -> String -> STM m ()
labelTVar _ _ = return ()

labelTVarIO :: MonadLabelledSTM m => TVar m a -> String -> m ()
labelTVarIO _ _ = return ()

traceTVar :: MonadTraceSTM m => proxy m -> TVar m a -> tracer -> STM m ()
traceTVar _ _ _ = return ()

traceTVarIO :: MonadTraceSTM m => TVar m a -> tracer -> m ()
traceTVarIO _ _ = return ()

labelTMVar :: MonadLabelledSTM m => TMVar m a -> String -> STM m ()
labelTMVar _ _ = return ()

labelTMVarIO :: MonadLabelledSTM m => TMVar m a -> String -> m ()
labelTMVarIO _ _ = return ()

traceTMVar :: MonadTraceSTM m => proxy m -> TMVar m a -> tracer -> STM m ()
traceTMVar _ _ _ = return ()

traceTMVarIO :: MonadTraceSTM m => TMVar m a -> tracer -> m ()
traceTMVarIO _ _ = return ()

labelTQueue :: MonadLabelledSTM m => TQueue m a -> String -> STM m ()
labelTQueue _ _ = return ()

labelTQueueIO :: MonadLabelledSTM m => TQueue m a -> String -> m ()
labelTQueueIO _ _ = return ()

traceTQueue :: MonadTraceSTM m => proxy m -> TQueue m a -> tracer -> STM m ()
traceTQueue _ _ _ = return ()

traceTQueueIO :: MonadTraceSTM m => TQueue m a -> tracer -> m ()
traceTQueueIO _ _ = return ()

labelTBQueue :: MonadLabelledSTM m => TBQueue m a -> String -> STM m ()
labelTBQueue _ _ = return ()

labelTBQueueIO :: MonadLabelledSTM m => TBQueue m a -> String -> m ()
labelTBQueueIO _ _ = return ()

traceTBQueue :: MonadTraceSTM m => proxy m -> TBQueue m a -> tracer -> STM m ()
traceTBQueue _ _ _ = return ()

traceTBQueueIO :: MonadTraceSTM m => TBQueue m a -> tracer -> m ()
traceTBQueueIO _ _ = return ()

labelTChan :: MonadLabelledSTM m => TChan m a -> String -> STM m ()
labelTChan _ _ = return ()

labelTChanIO :: MonadLabelledSTM m => TChan m a -> String -> m ()
labelTChanIO _ _ = return ()
