module Control.Concurrent.Class.MonadSTM
  ( MonadSTM(..), MonadLabelledSTM, MonadInspectSTM, MonadTraceSTM, STM, retry, orElse, check
  , throwSTM, catchSTM, module Control.Concurrent.Class.MonadSTM.TVar
  , module Control.Concurrent.Class.MonadSTM.TMVar, module Control.Concurrent.Class.MonadSTM.TQueue
  , module Control.Concurrent.Class.MonadSTM.TBQueue, module Control.Concurrent.Class.MonadSTM.TChan
  ) where

import Control.Concurrent.Class.MonadSTM.TBQueue
import Control.Concurrent.Class.MonadSTM.TChan
import Control.Concurrent.Class.MonadSTM.TMVar
import Control.Concurrent.Class.MonadSTM.TQueue
import Control.Concurrent.Class.MonadSTM.TVar
import Model.Classes
import Model.STM (check, orElse, retry)
