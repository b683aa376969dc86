module Control.Concurrent.MVar
  ( MVar, newMVar, newEmptyMVar, takeMVar, readMVar, tryTakeMVar, tryReadMVar, putMVar, tryPutMVar
  , swapMVar, isEmptyMVar, modifyMVar, modifyMVar_, withMVar, modifyMVarMasked, modifyMVarMasked_
  , withMVarMasked
  ) where

import Model.Concurrent
