module Control.Monad.Trans.Writer.Strict
  ( WriterT(..), Writer, execWriterT, runWriter, execWriter, tell
  ) where

import Model.Writer
