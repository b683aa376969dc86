{-# LANGUAGE AllowAmbiguousTypes, DataKinds, ExistentialQuantification, KindSignatures #-}
{-# LANGUAGE RankNTypes, ScopedTypeVariables, TypeApplications #-}
-- One place in the code uses two instances, at types that are not known.
module HiddenTypes (Gauge, byRank, byLiteral, byProxy, byList) where

import Control.Concurrent.STM
import Data.Proxy
import Data.Word (Word8)
import GHC.TypeLits

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

class Sized a where size :: a -> Int
instance Sized Int where size _ = 8
instance Sized Word8 where size _ = 1

difference :: (forall a. Sized a => a -> Int) -> Int
difference measure = measure (1 :: Word8) - measure (1 :: Int)

byRank :: Gauge -> IO ()
byRank g = atomically (writeTVar (level g) (difference size)) -- expect: not-proved

width :: forall n. KnownNat n => Int
width = fromInteger (natVal (Proxy :: Proxy n))

byLiteral :: Gauge -> IO ()
byLiteral g = atomically (writeTVar (level g) (width @1 - width @2)) -- expect: not-proved

data Some = forall n. KnownNat n => Some (Proxy n)

count :: Some -> Int
count (Some p) = fromInteger (natVal p)

byProxy :: Gauge -> Some -> Some -> IO ()
byProxy g a b = atomically (writeTVar (level g) (count a - count b)) -- expect: not-proved

data Item = forall a. Sized a => Item a

total :: [Item] -> Int
total [] = 0
total (Item x : rest) = size x + total rest

byList :: Gauge -> [Item] -> IO ()
byList g others = atomically $ -- expect: not-proved
  writeTVar (level g) (total (others ++ [Item (1 :: Word8)]) - total (others ++ [Item (1 :: Int)]))
