module Control.Concurrent
  ( ThreadId, forkIO, forkOn, forkIOWithUnmask, forkOnWithUnmask, myThreadId, killThread, throwTo
  , yield, getNumCapabilities, setNumCapabilities, mkWeakThreadId, threadDelay, forkOS, forkFinally
  , module Control.Concurrent.MVar, module Control.Concurrent.Chan, module Control.Concurrent.QSem
  ) where

import Control.Concurrent.Chan
import Control.Concurrent.MVar
import Control.Concurrent.QSem
import Model.Concurrent
