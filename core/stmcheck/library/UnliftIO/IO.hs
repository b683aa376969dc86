module UnliftIO.IO
  ( Handle, IOMode(..), BufferMode(..), stdin, stdout, stderr, hClose, hFlush, hSetBuffering
  ) where

import Model.LiftedConcurrent
import Model.System hiding (hClose, hFlush, hSetBuffering)
