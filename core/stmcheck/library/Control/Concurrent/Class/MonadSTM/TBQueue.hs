module Control.Concurrent.Class.MonadSTM.TBQueue
  ( TBQueue, newTBQueue, newTBQueueIO, readTBQueue, tryReadTBQueue, peekTBQueue, tryPeekTBQueue
  , writeTBQueue, unGetTBQueue, isEmptyTBQueue, flushTBQueue, lengthTBQueue, isFullTBQueue
  , labelTBQueue, labelTBQueueIO, traceTBQueue, traceTBQueueIO
  ) where

import Model.Classes
import Model.LiftedSTM
import Model.STM hiding (newTBQueueIO)
