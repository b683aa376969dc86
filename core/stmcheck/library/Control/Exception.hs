module Control.Exception
  ( Exception(..), SomeException, IOException, ErrorCall(..), AssertionFailed(..)
  , ArithException(..), AsyncException(..), BlockedIndefinitelyOnSTM(..)
  , BlockedIndefinitelyOnMVar(..), throw, throwIO, throwTo, ioError, assert, evaluate, catch
  , catchJust, handle, handleJust, try, tryJust, onException, finally, bracket, bracket_
  , bracketOnError, mask, mask_, uninterruptibleMask, uninterruptibleMask_, interruptible
  , Handler(..), catches
  ) where

import Model.Concurrent (throwTo)
import Model.Exception
import Model.Prim
import Model.Text (IOException, ioError)
