module Control.Monad.Class.MonadTime (module Control.Monad.Class.MonadTime.SI) where

import Control.Monad.Class.MonadTime.SI
