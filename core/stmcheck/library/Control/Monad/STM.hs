module Control.Monad.STM (STM, atomically, retry, orElse, check, throwSTM, catchSTM) where

import Model.Prim
import Model.STM
