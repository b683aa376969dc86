{-# LANGUAGE DeriveGeneric, DerivingVia #-}
module MadeOutOfSight (Gauge, coerced, generic, through, opened) where

import Control.Concurrent.STM
import Data.Coerce (coerce)
import GHC.Generics
import Unsafe.Coerce (unsafeCoerce)

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

newtype Amount = Amount Int deriving Generic
{- STM invariant Amount x | x >= 0 -}

class Setting a where set :: Gauge -> a -> IO ()
instance Setting Amount where set g (Amount x) = atomically (writeTVar (level g) x)

newtype Raw = Raw Int deriving Setting via Amount

data Lookalike = Lookalike (TVar Int)

coerced, generic, through, opened :: Gauge -> IO ()
coerced g = (coerce (set g :: Amount -> IO ()) :: Int -> IO ()) (-1) -- expect: unknown
generic g = set g (to (M1 (M1 (M1 (K1 (-1))))) :: Amount) -- expect: unknown
through g = set g (Raw (-1)) -- expect: unknown
opened g = case unsafeCoerce g of Lookalike x -> atomically (writeTVar x (-1)) -- expect: unknown
