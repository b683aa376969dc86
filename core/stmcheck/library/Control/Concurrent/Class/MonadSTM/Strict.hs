module Control.Concurrent.Class.MonadSTM.Strict
  ( MonadSTM(..), MonadLabelledSTM, MonadInspectSTM, MonadTraceSTM, STM, retry, orElse, check
  , throwSTM, catchSTM, module Control.Concurrent.Class.MonadSTM.Strict.TVar
  , module Control.Concurrent.Class.MonadSTM.Strict.TMVar
  , module Control.Concurrent.Class.MonadSTM.Strict.TQueue
  , module Control.Concurrent.Class.MonadSTM.Strict.TBQueue
  , module Control.Concurrent.Class.MonadSTM.Strict.TChan
  ) where

import Control.Concurrent.Class.MonadSTM.Strict.TBQueue
import Control.Concurrent.Class.MonadSTM.Strict.TChan
import Control.Concurrent.Class.MonadSTM.Strict.TMVar
import Control.Concurrent.Class.MonadSTM.Strict.TQueue
import Control.Concurrent.Class.MonadSTM.Strict.TVar
import Model.Classes
import Model.STM (check, orElse, retry)
