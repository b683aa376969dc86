module Control.Monad.IO.Class (MonadIO(..)) where

import Model.Base
