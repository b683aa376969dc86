-- Only the functions that take no action, since `MonadBaseControl` has no model.
module Control.Concurrent.Lifted
  ( ThreadId, myThreadId, killThread, throwTo, threadDelay, yield
  , module Control.Concurrent.Chan.Lifted, module Control.Concurrent.MVar.Lifted
  ) where

import Control.Concurrent.Chan.Lifted
import Control.Concurrent.MVar.Lifted
import Model.Concurrent (ThreadId)
import Model.LiftedConcurrent (killThread, myThreadId, threadDelay, throwTo, yield)
