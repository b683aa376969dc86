module Control.Concurrent.Class.MonadSTM
  ( module Control.Concurrent.Class.MonadSTM.TBQueue
  , module Control.Concurrent.Class.MonadSTM.TChan
  , module Control.Concurrent.Class.MonadSTM.TMVar
  , module Control.Concurrent.Class.MonadSTM.TQueue
  , module Control.Concurrent.Class.MonadSTM.TVar
  , module Control.Monad.Class.MonadSTM
  ) where

import Control.Concurrent.Class.MonadSTM.TBQueue
import Control.Concurrent.Class.MonadSTM.TChan
import Control.Concurrent.Class.MonadSTM.TMVar
import Control.Concurrent.Class.MonadSTM.TQueue
import Control.Concurrent.Class.MonadSTM.TVar
import Control.Monad.Class.MonadSTM
