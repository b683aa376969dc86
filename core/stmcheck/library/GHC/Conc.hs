module GHC.Conc (threadDelay, registerDelay, module GHC.Conc.Sync) where

import GHC.Conc.Sync
import Model.Concurrent (threadDelay)
import Model.STM (registerDelay)
