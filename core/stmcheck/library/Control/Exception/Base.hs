module Control.Exception.Base
  ( SomeException, throwTo, Exception(..), ErrorCall(..), AssertionFailed(..)
  , BlockedIndefinitelyOnSTM(..), BlockedIndefinitelyOnMVar(..), AsyncException(..)
  , ArithException(..), throw, assert, throwIO, evaluate, catch, handle, try, catchJust, handleJust
  , tryJust, onException, finally, bracket, bracket_, bracketOnError, mask, uninterruptibleMask
  , mask_, uninterruptibleMask_, IOException, ioError
  ) where

import Model.Concurrent
import Model.Exception
import Model.Prim
import Model.Text
