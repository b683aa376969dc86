module Control.Concurrent.STM.TBMQueue
  ( TBMQueue, newTBMQueue, newTBMQueueIO, readTBMQueue, peekTBMQueue, tryReadTBMQueue
  , tryPeekTBMQueue, writeTBMQueue, unGetTBMQueue, closeTBMQueue, isClosedTBMQueue, isEmptyTBMQueue
  , tryWriteTBMQueue, isFullTBMQueue, freeSlotsTBMQueue
  ) where

import Model.Closable
