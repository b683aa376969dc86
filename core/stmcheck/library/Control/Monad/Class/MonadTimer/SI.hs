module Control.Monad.Class.MonadTimer.SI (DiffTime, module Control.Monad.Class.MonadTimer) where

import Control.Monad.Class.MonadTimer
import Model.Time (DiffTime)
