module Control.Monad.Writer.Strict
  ( MonadWriter(..), WriterT(..), Writer, execWriterT, runWriter, execWriter, MonadTrans(..), fix
  , module Control.Monad, module Control.Monad.IO.Class
  ) where

import Control.Monad
import Control.Monad.IO.Class
import Model.Data (fix)
import Model.Reader
import Model.Writer
