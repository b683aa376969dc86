module Control.Concurrent.Class.MonadSTM.TSem
  ( TSem, newTSem, waitTSem, signalTSem, signalTSemN
  ) where

import Model.Classes
import Model.STM
