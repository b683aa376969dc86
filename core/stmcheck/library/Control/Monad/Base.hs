module Control.Monad.Base (MonadBase(..)) where

import Model.MonadBase
