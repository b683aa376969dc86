module Control.Concurrent.STM.TVar
  ( TVar, newTVar, newTVarIO, readTVar, readTVarIO, writeTVar, modifyTVar, modifyTVar', stateTVar
  , swapTVar, registerDelay, mkWeakTVar
  ) where

import Model.Prim
import Model.STM
