module Control.Concurrent.STM.TBQueue
  ( TBQueue, newTBQueue, newTBQueueIO, readTBQueue, tryReadTBQueue, peekTBQueue, tryPeekTBQueue
  , writeTBQueue, unGetTBQueue, isEmptyTBQueue, flushTBQueue, lengthTBQueue, isFullTBQueue
  ) where

import Model.Prim
import Model.STM
