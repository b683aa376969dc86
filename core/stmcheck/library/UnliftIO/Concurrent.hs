module UnliftIO.Concurrent
  ( ThreadId, forkIO, forkOS, forkOn, forkIOWithUnmask, forkFinally, myThreadId, killThread, throwTo
  , threadDelay, yield, getNumCapabilities, module UnliftIO.MVar, module UnliftIO.Chan
  ) where

import Model.Concurrent (ThreadId)
import Model.LiftedConcurrent
import UnliftIO.Chan
import UnliftIO.MVar
