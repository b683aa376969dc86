module Control.Concurrent.Class.MonadSTM.Strict.TBQueue
  ( StrictTBQueue, newTBQueue, newTBQueueIO, readTBQueue, tryReadTBQueue, peekTBQueue
  , tryPeekTBQueue, writeTBQueue, unGetTBQueue, isEmptyTBQueue, flushTBQueue, lengthTBQueue
  , isFullTBQueue, labelTBQueue, labelTBQueueIO, traceTBQueue, traceTBQueueIO
  ) where

import Control.Concurrent.Class.MonadSTM.TBQueue hiding (writeTBQueue, unGetTBQueue)
import Model.StrictSTM
