module Control.Monad.Class.MonadMVar (module Control.Concurrent.Class.MonadMVar) where

import Control.Concurrent.Class.MonadMVar
