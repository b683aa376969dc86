module Control.Concurrent.STM.TMQueue
  ( TMQueue, newTMQueue, newTMQueueIO, readTMQueue, peekTMQueue, tryReadTMQueue, tryPeekTMQueue
  , writeTMQueue, unGetTMQueue, closeTMQueue, isClosedTMQueue, isEmptyTMQueue
  ) where

import Model.Closable
