module Meter (Meter (..), reset) where

import Control.Concurrent.STM

data Meter = Meter {reading :: TVar Int}

{- STM invariant Meter{reading} | reading >= 1 -}

reset :: Meter -> IO ()
reset meter = atomically (writeTVar meter.reading LEAST) -- expect: proved
