module Control.Monad.Trans.Reader
  ( ReaderT(..), Reader, runReader, withReaderT, mapReaderT, asks, ask, local, reader
  ) where

import Model.Reader
