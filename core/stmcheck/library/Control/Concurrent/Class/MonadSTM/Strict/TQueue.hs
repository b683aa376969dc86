module Control.Concurrent.Class.MonadSTM.Strict.TQueue
  ( StrictTQueue, newTQueue, newTQueueIO, readTQueue, tryReadTQueue, peekTQueue, tryPeekTQueue
  , writeTQueue, unGetTQueue, isEmptyTQueue, flushTQueue, labelTQueue, labelTQueueIO, traceTQueue
  , traceTQueueIO
  ) where

import Control.Concurrent.Class.MonadSTM.TQueue hiding (writeTQueue, unGetTQueue)
import Model.StrictSTM
