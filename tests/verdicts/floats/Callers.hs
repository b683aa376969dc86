-- A function is checked for finite arguments, and again where it may be given others.
module Callers (careless, careful) where

import Control.Concurrent.STM
import Control.Monad

newtype Gauge = Gauge {level :: TVar Double}

{- STM invariant Gauge{level} | level >= 0 -}

set, setToo :: Gauge -> Double -> IO ()
set g x = atomically (writeTVar (level g) (abs x))  -- expect: violated invariant-broken
setToo g x = atomically (writeTVar (level g) (abs x))  -- expect: proved

careless, careful :: Gauge -> Double -> IO ()
careless g period = set g (1 / period)
careful g period = when (period > 0) (setToo g (1 / period))
