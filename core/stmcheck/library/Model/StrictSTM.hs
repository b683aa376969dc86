-- The strict variables of io-classes, which force what is put in them.
module Model.StrictSTM where

import Model.Base
import Model.Classes
import qualified Model.LiftedSTM as Lifted
import Model.Prim (Bool)
import qualified Model.STM as Lazy

type StrictTVar m = TVar m
type StrictTMVar m = TMVar m
type StrictTQueue m = TQueue m
type StrictTBQueue m = TBQueue m
type StrictTChan m = TChan m
type LazyTVar m = TVar m
type LazyTMVar m = TMVar m

toLazyTVar, fromLazyTVar, castStrictTVar :: TVar m a -> TVar m a
toLazyTVar var = var
fromLazyTVar var = var
castStrictTVar var = var

newTVar :: MonadSTM m => a -> STM m (StrictTVar m a)
newTVar !x = Lazy.newTVar x

newTVarIO :: MonadSTM m => a -> m (StrictTVar m a)
newTVarIO !x = Lifted.newTVarIO x

writeTVar :: MonadSTM m => StrictTVar m a -> a -> STM m ()
writeTVar var !x = Lazy.writeTVar var x

modifyTVar :: MonadSTM m => StrictTVar m a -> (a -> a) -> STM m ()
modifyTVar var f = Lazy.modifyTVar' var f

stateTVar :: MonadSTM m => StrictTVar m s -> (s -> (a, s)) -> STM m a
stateTVar var f = Lazy.readTVar var >>= \before -> case f before of
  (result, !after) -> Lazy.writeTVar var after >> return result

swapTVar :: MonadSTM m => StrictTVar m a -> a -> STM m a
swapTVar var !x = Lazy.swapTVar var x

newTMVar :: MonadSTM m => a -> STM m (StrictTMVar m a)
newTMVar !x = Lazy.newTMVar x

newTMVarIO :: MonadSTM m => a -> m (StrictTMVar m a)
newTMVarIO !x = Lifted.newTMVarIO x

putTMVar, writeTMVar :: MonadSTM m => StrictTMVar m a -> a -> STM m ()
putTMVar box !x = Lazy.putTMVar box x
writeTMVar box !x = Lazy.writeTMVar box x

tryPutTMVar :: MonadSTM m => StrictTMVar m a -> a -> STM m Bool
tryPutTMVar box !x = Lazy.tryPutTMVar box x

swapTMVar :: MonadSTM m => StrictTMVar m a -> a -> STM m a
swapTMVar box !x = Lazy.swapTMVar box x

writeTQueue, unGetTQueue :: MonadSTM m => StrictTQueue m a -> a -> STM m ()
writeTQueue queue !x = Lazy.writeTQueue queue x
unGetTQueue queue !x = Lazy.unGetTQueue queue x

writeTBQueue, unGetTBQueue :: MonadSTM m => StrictTBQueue m a -> a -> STM m ()
writeTBQueue queue !x = Lazy.writeTBQueue queue x
unGetTBQueue queue !x = Lazy.unGetTBQueue queue x

writeTChan, unGetTChan :: MonadSTM m => StrictTChan m a -> a -> STM m ()
writeTChan queue !x = Lazy.writeTChan queue x
unGetTChan queue !x = Lazy.unGetTChan queue x
