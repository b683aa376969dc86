-- What the variable holds by then is not known, but it is never negative.
module SharedBeforeBuilt (Gauge, open) where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Monad

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

open :: IO Gauge
open = do
  v <- newTVarIO 0
  _ <- forkIO (forever (atomically (modifyTVar' v (+ 1))))
  pure (Gauge v) -- expect: not-violated
