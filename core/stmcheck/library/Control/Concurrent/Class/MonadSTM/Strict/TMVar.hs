module Control.Concurrent.Class.MonadSTM.Strict.TMVar
  ( StrictTMVar, LazyTMVar, newTMVar, newEmptyTMVar, newTMVarIO, newEmptyTMVarIO, takeTMVar
  , putTMVar, readTMVar, writeTMVar, tryReadTMVar, swapTMVar, tryTakeTMVar, tryPutTMVar
  , isEmptyTMVar, labelTMVar, labelTMVarIO, traceTMVar, traceTMVarIO
  ) where

import Control.Concurrent.Class.MonadSTM.TMVar hiding
  ( newTMVar, newTMVarIO, putTMVar, writeTMVar, swapTMVar, tryPutTMVar
  )
import Model.StrictSTM
