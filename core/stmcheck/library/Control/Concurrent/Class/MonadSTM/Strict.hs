module Control.Concurrent.Class.MonadSTM.Strict
  ( module Control.Concurrent.Class.MonadSTM.Strict.TBQueue
  , module Control.Concurrent.Class.MonadSTM.Strict.TChan
  , module Control.Concurrent.Class.MonadSTM.Strict.TMVar
  , module Control.Concurrent.Class.MonadSTM.Strict.TQueue
  , module Control.Concurrent.Class.MonadSTM.Strict.TVar
  , module Control.Monad.Class.MonadSTM
  ) where

import Control.Concurrent.Class.MonadSTM.Strict.TBQueue
import Control.Concurrent.Class.MonadSTM.Strict.TChan
import Control.Concurrent.Class.MonadSTM.Strict.TMVar
import Control.Concurrent.Class.MonadSTM.Strict.TQueue
import Control.Concurrent.Class.MonadSTM.Strict.TVar
import Control.Monad.Class.MonadSTM
