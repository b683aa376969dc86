module Control.Monad.State.Class (MonadState(..), gets, modify, modify') where

import Model.StateClass
