module Control.Monad.Trans.Class (MonadTrans(..)) where

import Model.Reader
