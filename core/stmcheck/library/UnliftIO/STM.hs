module UnliftIO.STM
  ( STM, atomically, retrySTM, checkSTM, orElse, registerDelay, TVar, newTVar, newTVarIO, readTVar
  , readTVarIO, writeTVar, modifyTVar, modifyTVar', stateTVar, swapTVar, TMVar, newTMVar
  , newEmptyTMVar, newTMVarIO, newEmptyTMVarIO, takeTMVar, putTMVar, readTMVar, writeTMVar
  , tryReadTMVar, swapTMVar, tryTakeTMVar, tryPutTMVar, isEmptyTMVar, TQueue, newTQueue, newTQueueIO
  , readTQueue, tryReadTQueue, peekTQueue, tryPeekTQueue, writeTQueue, unGetTQueue, isEmptyTQueue
  , TBQueue, newTBQueue, newTBQueueIO, readTBQueue, tryReadTBQueue, peekTBQueue
  , tryPeekTBQueue, writeTBQueue, unGetTBQueue, isEmptyTBQueue, flushTBQueue, lengthTBQueue
  , isFullTBQueue, TChan, newTChan, newTChanIO, readTChan, tryReadTChan, peekTChan, tryPeekTChan
  , writeTChan, unGetTChan, isEmptyTChan, newBroadcastTChan, newBroadcastTChanIO, dupTChan
  , cloneTChan
  ) where

import Model.LiftedSTM
import Model.Prim
import Model.STM hiding
  ( atomically, registerDelay, newTVarIO, readTVarIO, newTMVarIO, newEmptyTMVarIO, newTQueueIO
  , newTBQueueIO, newTChanIO, newBroadcastTChanIO
  )
