module Control.Concurrent.Class.MonadSTM.TVar
  ( TVar, newTVar, newTVarIO, readTVar, readTVarIO, writeTVar, modifyTVar, modifyTVar', stateTVar
  , swapTVar, check, labelTVar, labelTVarIO, traceTVar, traceTVarIO
  ) where

import Model.Classes
import Model.LiftedSTM
import Model.STM hiding (newTVarIO, readTVarIO)
