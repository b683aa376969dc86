module Control.Monad.Class.MonadSay (MonadSay(..)) where

import Model.Classes
