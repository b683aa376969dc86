module Control.Concurrent.Class.MonadMVar.Strict
  ( MonadMVar, StrictMVar, newMVar, newEmptyMVar, takeMVar, readMVar, tryTakeMVar, tryReadMVar
  , putMVar, tryPutMVar, swapMVar, isEmptyMVar, modifyMVar, modifyMVar_, modifyMVarMasked
  , modifyMVarMasked_, withMVar, withMVarMasked
  ) where

import Model.Classes
import Model.LiftedConcurrent
