-- The library calls `<>`, which runs a step as a transaction.
module ActionInMonoid (Gauge, lower) where

import Control.Concurrent.STM

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

data Job = Step (STM ()) | Ready (IO ())

instance Semigroup Job where
  Step step <> _ = Ready (atomically step) -- expect: violated
  other <> _ = other

instance Monoid Job where mempty = Ready (return ())

lower :: Gauge -> IO ()
lower g = case foldMap id [Step (writeTVar (level g) (-1)), mempty] of
  Ready ready -> ready
  _ -> return ()
