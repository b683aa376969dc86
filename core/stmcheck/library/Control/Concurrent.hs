module Control.Concurrent
  ( ThreadId, forkIO, forkOn, forkIOWithUnmask, myThreadId, killThread, throwTo, threadDelay
  , yield, getNumCapabilities, forkOS, forkFinally, module Control.Concurrent.MVar
  , module Control.Concurrent.Chan
  ) where

import Control.Concurrent.Chan
import Control.Concurrent.MVar
import Model.Concurrent
