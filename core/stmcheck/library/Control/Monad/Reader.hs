module Control.Monad.Reader
  ( MonadReader(..), ReaderT(..), Reader, runReader, withReaderT, mapReaderT, asks, MonadTrans(..)
  , fix, module Control.Monad, module Control.Monad.IO.Class
  ) where

import Control.Monad
import Control.Monad.IO.Class
import Model.Data (fix)
import Model.Reader
