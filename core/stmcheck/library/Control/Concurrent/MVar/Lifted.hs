-- Only the functions that take no action, since `MonadBaseControl` has no model.
module Control.Concurrent.MVar.Lifted
  ( MVar, newMVar, newEmptyMVar, takeMVar, readMVar, tryTakeMVar, tryReadMVar, putMVar, tryPutMVar
  , swapMVar, isEmptyMVar
  ) where

import Model.Concurrent (MVar)
import Model.LiftedConcurrent
