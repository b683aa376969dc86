module House (module Relude, MonadSTM, TVar, atomically, named) where

import Control.Concurrent.Class.MonadSTM (MonadLabelledSTM (..), MonadSTM (..), TVar)
import Relude hiding (STM, TVar, atomically, newTVar, newTVarIO, readTVar, writeTVar)

named :: MonadLabelledSTM m => String -> a -> m (TVar m a)
named label x = atomically $ do
  v <- newTVar x
  labelTVar v label
  pure v
