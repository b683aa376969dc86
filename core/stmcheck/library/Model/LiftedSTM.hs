-- The IO functions of stm, in any monad that can do IO.
module Model.LiftedSTM where

import Model.Base
import Model.Prim
import qualified Model.STM as IO

atomically :: MonadIO m => STM a -> m a
atomically transaction = liftIO (primAtomically transaction)

retrySTM :: STM a
retrySTM = primRetry

checkSTM :: Bool -> STM ()
checkSTM condition = IO.check condition

newTVarIO :: MonadIO m => a -> m (TVar a)
newTVarIO x = liftIO (IO.newTVarIO x)

readTVarIO :: MonadIO m => TVar a -> m a
readTVarIO var = liftIO (IO.readTVarIO var)

registerDelay :: MonadIO m => Int -> m (TVar Bool)
registerDelay delay = liftIO (IO.registerDelay delay)

newTMVarIO :: MonadIO m => a -> m (TMVar a)
newTMVarIO x = liftIO (IO.newTMVarIO x)

newEmptyTMVarIO :: MonadIO m => m (TMVar a)
newEmptyTMVarIO = liftIO IO.newEmptyTMVarIO

newTChanIO, newBroadcastTChanIO :: MonadIO m => m (TChan a)
newTChanIO = liftIO IO.newTChanIO
newBroadcastTChanIO = liftIO IO.newBroadcastTChanIO

newTQueueIO :: MonadIO m => m (TQueue a)
newTQueueIO = liftIO IO.newTQueueIO

newTBQueueIO :: MonadIO m => Natural -> m (TBQueue a)
newTBQueueIO capacity = liftIO (IO.newTBQueueIO capacity)
