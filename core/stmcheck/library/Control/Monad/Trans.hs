module Control.Monad.Trans (MonadTrans(..), MonadIO(..)) where

import Model.Base
import Model.Reader
