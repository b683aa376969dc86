module Control.Monad.IO.Unlift
  ( MonadUnliftIO(withRunInIO), UnliftIO(..), askUnliftIO, askRunInIO, withUnliftIO, toIO
  , MonadIO(..)
  ) where

import Model.Base
import Model.Unlift
