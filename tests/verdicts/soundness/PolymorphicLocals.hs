{-# LANGUAGE GeneralizedNewtypeDeriving #-}
-- A local function with no signature gets its instance where it is used.
module PolymorphicLocals (Tally, Amount, lower, nested, shrink) where

import Control.Concurrent.STM

data Tally = Tally { slot :: TVar Int }
{- STM invariant Tally{slot} | slot >= 0 -}

class HasSlot a where getSlot :: a -> TVar Int
instance HasSlot Tally where getSlot = slot

lower, nested :: Tally -> IO ()
lower tally = do
  let go it = atomically (modifyTVar' (getSlot it) (subtract 1)) -- expect: violated
  go tally

nested tally = outer tally
  where
    outer x = inner x
    inner y = atomically (writeTVar (getSlot y) (-1)) -- expect: violated

newtype Amount = Amount Int deriving Num
{- STM invariant Amount n | n >= 0 -}

shrink :: Amount -> Amount
shrink a = minus a a -- expect shrink: unknown
  where minus x y = x - y - y
