module UnliftIO
  ( module Control.Monad.IO.Unlift, module UnliftIO.Async, module UnliftIO.Chan
  , module UnliftIO.Exception, module UnliftIO.IO, module UnliftIO.IORef, module UnliftIO.MVar
  , module UnliftIO.STM, module UnliftIO.Timeout
  ) where

import Control.Monad.IO.Unlift
import UnliftIO.Async
import UnliftIO.Chan
import UnliftIO.Exception
import UnliftIO.IO
import UnliftIO.IORef
import UnliftIO.MVar
import UnliftIO.STM
import UnliftIO.Timeout
