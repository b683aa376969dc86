module Control.Monad.Except
  ( MonadError(..), liftEither, ExceptT(..), Except, runExceptT, runExcept, mapExceptT, withExceptT
  , MonadTrans(..), fix, module Control.Monad, module Control.Monad.IO.Class
  ) where

import Control.Monad
import Control.Monad.IO.Class
import Model.Data (fix)
import Model.Except
import Model.Reader
