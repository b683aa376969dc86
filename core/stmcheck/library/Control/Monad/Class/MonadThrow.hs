module Control.Monad.Class.MonadThrow
  ( MonadThrow(..), MonadCatch(..), MonadMask, MonadEvaluate, Exception(..), SomeException, bracket
  , bracket_, bracketOnError, finally, onException, catchJust, try, tryJust, handle, handleJust
  , mask, mask_, uninterruptibleMask, uninterruptibleMask_, evaluate
  ) where

import Model.Catch hiding (MonadCatch(..), MonadMask, MonadThrow)
import Model.Classes
import Model.Exception (Exception(..))
import Model.Prim (SomeException)
import Model.Unlift (evaluate)
