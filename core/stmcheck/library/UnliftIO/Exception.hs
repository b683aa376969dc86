module UnliftIO.Exception
  ( Exception(..), SomeException, IOException, assert, throwIO, throwString, throwTo, fromEither
  , evaluate, catch, catchAny, catchIO, catchJust, handle, handleAny, handleIO, handleJust, try
  , tryAny, tryIO, tryJust, onException, withException, finally, bracket, bracket_, bracketOnError
  , mask, mask_, uninterruptibleMask, uninterruptibleMask_
  ) where

import Model.Exception (Exception(..), assert)
import Model.LiftedConcurrent (throwTo)
import Model.Prim
import Model.Text (IOException)
import Model.Unlift
