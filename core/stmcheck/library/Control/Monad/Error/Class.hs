module Control.Monad.Error.Class (MonadError(..), liftEither) where

import Model.Except
