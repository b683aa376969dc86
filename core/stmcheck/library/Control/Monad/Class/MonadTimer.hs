module Control.Monad.Class.MonadTimer
  ( MonadDelay, MonadTimer, threadDelay, timeout, registerDelay
  ) where

import Model.Classes
