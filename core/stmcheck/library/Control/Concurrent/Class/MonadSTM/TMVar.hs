module Control.Concurrent.Class.MonadSTM.TMVar
  ( TMVar, newTMVar, newEmptyTMVar, newTMVarIO, newEmptyTMVarIO, takeTMVar, putTMVar, readTMVar
  , writeTMVar, tryReadTMVar, swapTMVar, tryTakeTMVar, tryPutTMVar, isEmptyTMVar, labelTMVar
  , labelTMVarIO, traceTMVar, traceTMVarIO
  ) where

import Model.Classes
import Model.LiftedSTM
import Model.STM hiding (newTMVarIO, newEmptyTMVarIO)
