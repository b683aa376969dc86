module Control.Monad.Class.MonadSTM.Strict (module Control.Concurrent.Class.MonadSTM.Strict) where

import Control.Concurrent.Class.MonadSTM.Strict
