module GHC.Conc.Sync
  ( ThreadId, forkIO, forkOn, forkIOWithUnmask, forkOnWithUnmask, myThreadId, killThread, throwTo
  , yield, getNumCapabilities, setNumCapabilities, mkWeakThreadId, getNumProcessors, numCapabilities
  , labelThread, STM, atomically, retry, orElse, throwSTM, catchSTM, unsafeIOToSTM, TVar, newTVar
  , newTVarIO, readTVar, readTVarIO, writeTVar
  ) where

import Model.Concurrent
import Model.Prim
import Model.STM
