module Control.Exception.Safe
  ( MonadThrow, MonadCatch, throwM, catch, MonadMask(mask, uninterruptibleMask), Exception(..)
  , SomeException, catchJust, handle, handleJust, try, tryJust, finally, bracket, bracket_
  , bracketOnError, mask_, uninterruptibleMask_, throw, throwIO, throwString, catchAny, handleAny
  , tryAny, onException, IOException, assert
  ) where

import Model.Catch
  ( MonadCatch, MonadMask(..), MonadThrow, bracket, bracket_, finally, mask_, onException
  , uninterruptibleMask_
  )
import Model.Exception (Exception(..), assert)
import Model.Prim
import Model.Safe
import Model.Text (IOException)
