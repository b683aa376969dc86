module Control.Monad.Class.MonadSTM (module Control.Concurrent.Class.MonadSTM) where

import Control.Concurrent.Class.MonadSTM
