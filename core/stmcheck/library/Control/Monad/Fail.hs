module Control.Monad.Fail (MonadFail(..)) where

import Model.Base
