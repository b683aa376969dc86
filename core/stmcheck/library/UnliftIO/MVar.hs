module UnliftIO.MVar
  ( MVar, newMVar, newEmptyMVar, takeMVar, readMVar, tryTakeMVar, tryReadMVar, putMVar, tryPutMVar
  , swapMVar, isEmptyMVar, modifyMVar, modifyMVar_, modifyMVarMasked, modifyMVarMasked_, withMVar
  , withMVarMasked
  ) where

import Model.Concurrent (MVar)
import Model.LiftedConcurrent
