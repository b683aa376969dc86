module Control.Concurrent.Class.MonadSTM.TQueue
  ( TQueue, newTQueue, newTQueueIO, readTQueue, tryReadTQueue, peekTQueue, tryPeekTQueue
  , writeTQueue, unGetTQueue, isEmptyTQueue, flushTQueue, labelTQueue, labelTQueueIO, traceTQueue
  , traceTQueueIO
  ) where

import Model.Classes
import Model.LiftedSTM
import Model.STM hiding (newTQueueIO)
