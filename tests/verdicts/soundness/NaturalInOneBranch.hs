module NaturalInOneBranch (Gauge, folded, converted, wrapped, counted) where

import Control.Concurrent.STM
import Numeric.Natural (Natural)

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

lastOr :: Natural -> [Int] -> Natural
lastOr d [] = d
lastOr d (_ : rest) = lastOr d rest

justLast :: Natural -> [Int] -> Maybe Natural
justLast d [] = Just d
justLast d (_ : rest) = justLast d rest

-- That one branch has a Natural says nothing about the numbers in the other.
folded :: Gauge -> Natural -> Natural -> [Natural] -> IO ()
folded g x y l = atomically $ writeTVar (level g) $! -- expect: not-proved
  if x >= y then fromIntegral (foldl (+) (x - y) l)
  else if x + 54321 == y && null l then -1 else 0

converted :: Gauge -> Int -> [Int] -> IO ()
converted g x l = atomically $ writeTVar (level g) $! -- expect: not-proved
  if x >= 0 then fromIntegral (lastOr (fromIntegral x) l)
  else if x * 7 == -380247 && null l then -1 else 0

wrapped :: Gauge -> Natural -> Natural -> [Int] -> IO ()
wrapped g x y l = atomically $ writeTVar (level g) $! -- expect: not-proved
  if x >= y then maybe 0 fromIntegral (justLast (x - y) l)
  else if x + 54321 == y && null l then -1 else 0

counted :: Gauge -> Natural -> Natural -> [Int] -> IO ()
counted g x y l = atomically $ writeTVar (level g) $! -- expect: proved
  if x >= y then fromIntegral (lastOr (x - y) l) else 0
