module Control.Monad.Class.MonadFork
  ( MonadThread, MonadFork, ThreadId, myThreadId, labelThread, labelThisThread, forkIO, forkOn
  , forkIOWithUnmask, forkFinally, throwTo, killThread, yield
  ) where

import Model.Classes
import Model.LiftedConcurrent
