module GHC.Conc
  ( ThreadId, forkIO, forkOn, forkIOWithUnmask, myThreadId, killThread, throwTo, threadDelay
  , yield, getNumCapabilities, labelThread, STM, atomically, retry, orElse, throwSTM, catchSTM
  , unsafeIOToSTM, TVar, newTVar, newTVarIO, readTVar, readTVarIO, writeTVar, registerDelay
  ) where

import Model.Concurrent
import Model.Prim
import Model.STM
