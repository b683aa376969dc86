module Control.Monad.Class.MonadSTM
  ( MonadSTM(..), MonadLabelledSTM, MonadInspectSTM, MonadTraceSTM, STM, retry, orElse, check
  , throwSTM
  ) where

import Model.Classes
import Model.STM (check, orElse, retry)
