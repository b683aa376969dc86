module AfterALoop (Gauge, set) where

import Control.Concurrent.STM
import Control.Concurrent (yield)

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

-- The loop ends only if n is not negative.
set :: Gauge -> Integer -> IO ()
set g n = go 0 >> atomically (writeTVar (level g) (fromInteger n)) -- expect: not-violated
  where go k = if k == n then pure () else yield >> go (k + 1)
