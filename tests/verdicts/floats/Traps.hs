{-# LANGUAGE ExistentialQuantification, GeneralizedNewtypeDeriving #-}
-- Ways to get NaN or an infinity past a proof.
module Traps where

import Control.Concurrent.STM
import Control.Monad
import Data.Coerce
import Data.IORef
import Data.List (foldl')
import qualified Data.Map as Map
import qualified Data.Set as Set

data Gauge = Gauge {level :: TVar Double, spare :: TVar Double}

{- STM invariant Gauge{level} | not (level < 0) -}

set :: Gauge -> Double -> STM ()
set g = writeTVar (level g) . abs

-- expect throughAnother: violated invariant-broken
throughAnother :: Gauge -> Double -> STM ()
throughAnother g x = writeTVar (spare g) (1 / x) >> readTVar (spare g) >>= set g

-- expect throughALoop: not-proved
throughALoop :: Gauge -> [Double] -> STM ()
throughALoop g xs = forM_ xs (\x -> modifyTVar' (spare g) (/ x)) >> readTVar (spare g) >>= set g

-- expect eachQuotient: not-proved
eachQuotient :: Gauge -> [Double] -> STM ()
eachQuotient g xs = mapM_ (set g) (map recip xs)

-- expect eachQuotientApart: not-proved
eachQuotientApart :: Gauge -> [Double] -> IO ()
eachQuotientApart g xs = forM_ (map recip xs) (atomically . set g)

-- expect eachInput: proved
eachInput :: Gauge -> [Double] -> IO ()
eachInput g xs = forM_ xs (atomically . set g)

-- expect folded: not-proved
folded :: Gauge -> [Double] -> STM ()
folded g xs = foldM (\total x -> pure (total / x)) 1 xs >>= set g

-- expect summed: proved
summed :: Gauge -> [Double] -> STM ()
summed g xs = set g (sum xs + foldl' max 0 xs)

-- expect quotients: violated invariant-broken
quotients :: Gauge -> [Double] -> STM ()
quotients g xs = set g (foldl' (/) 1 xs)

-- expect throughARef: not-proved
throughARef :: Gauge -> Double -> IO ()
throughARef g x = newIORef (1 / x) >>= readIORef >>= atomically . set g

-- expect forever': not-proved
forever' :: Gauge -> IO ()
forever' g = go 1
  where go x = atomically (set g x) >> go (log x)

-- expect given: proved
given :: Gauge -> (Double -> Double) -> Double -> STM ()
given g f x = set g (f x)

-- expect givenInfinity: not-proved
givenInfinity :: Gauge -> (Double -> Double) -> Double -> STM ()
givenInfinity g f x = set g (f (1 / x))

-- expect functions: not-proved
functions :: Gauge -> Int -> Double -> STM ()
functions g n x = set g (foldr ($) x (replicate n recip))

data Hidden = forall a. Hidden a (a -> Double)

-- expect hidden: not-proved
hidden :: Gauge -> Int -> Double -> STM ()
hidden g n x = set g (sum [f a | Hidden a f <- replicate n (Hidden (1 / x) id)])

newtype Seconds = Seconds Double deriving (Eq, Ord, Num, Fractional, Real)

-- expect wrapped: not-proved
wrapped :: Gauge -> Seconds -> STM ()
wrapped g s = set g (realToFrac (1 / s))

-- expect coerced: violated invariant-broken
coerced :: Gauge -> Seconds -> STM ()
coerced g s = set g (coerce (1 / s))

-- expect overflows: not-proved
overflows :: Gauge -> STM ()
overflows g = set g 1e999

-- expect inAMap: violated invariant-broken
inAMap :: Gauge -> Map.Map Int Double -> STM ()
inAMap g m = set g (Map.findWithDefault 0 1 (Map.map sqrt m))

-- The two zeros are one key.
-- expect keys: not-proved
keys :: Gauge -> Double -> Double -> STM ()
keys g x y = when (Set.member x (Set.singleton y) && 1 / x /= 1 / y) (writeTVar (level g) (-1))

-- GHC folds from the left, and `max` keeps its first argument unless that is at most the second.
-- expect greatest: not-proved
greatest :: Gauge -> STM ()
greatest g = when (maximum [1, 0 / 0, 2 :: Double] == 2) (writeTVar (level g) (-1))

-- expect ordered: not-proved
ordered :: Gauge -> STM ()
ordered g = when (not ([0 / 0] <= [1 :: Double]) && [0 / 0] > [1 :: Double]) (writeTVar (level g) (-1))

{- STM contract undo :: x:Ok -> y:Ok -> {r | r == x} -}
undo :: (Eq a, Num a) => a -> a -> a
undo x y = x + y - y

-- That contract was proved for integers.
-- expect generic: violated invariant-broken
generic :: Gauge -> Double -> STM ()
generic g x = when (undo x 1 /= x) (writeTVar (level g) (-1))

-- expect testedFirst: proved
testedFirst :: Gauge -> IORef Double -> IO ()
testedFirst g ref = do
  x <- readIORef ref
  unless (isNaN x || isInfinite x) (atomically (set g x))
