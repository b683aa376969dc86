module Control.Monad.Catch
  ( MonadThrow(throwM), MonadCatch(catch), MonadMask(mask, uninterruptibleMask), Exception(..)
  , SomeException, catchJust, handle, handleJust, try, tryJust, finally, bracket, bracket_
  , bracketOnError, mask_, uninterruptibleMask_, catchAll, handleAll, onException, onError
  ) where

import Model.Catch
import Model.Exception (Exception(..))
import Model.Prim
