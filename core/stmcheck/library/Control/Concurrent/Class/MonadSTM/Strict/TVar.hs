module Control.Concurrent.Class.MonadSTM.Strict.TVar
  ( StrictTVar, LazyTVar, toLazyTVar, fromLazyTVar, castStrictTVar, newTVar, newTVarIO, readTVar
  , readTVarIO, writeTVar, modifyTVar, stateTVar, swapTVar, check, labelTVar, labelTVarIO
  , traceTVar, traceTVarIO
  ) where

import Control.Concurrent.Class.MonadSTM.TVar hiding
  ( newTVar, newTVarIO, writeTVar, modifyTVar, stateTVar, swapTVar
  )
import Model.StrictSTM
