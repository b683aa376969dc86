module Contracts where

import Control.Concurrent.STM

-- expect euclid: proved
{- STM contract euclid :: {a | a >= 0} -> {b | b >= 0} -> {r | r >= 0} -}
euclid :: Int -> Int -> Int
euclid a b = if b == 0 then a else euclid b (a `mod` b)

-- expect factorial: proved
{- STM contract factorial :: {n | n >= 0} -> {r | r >= 1} -}
factorial :: Integer -> Integer
factorial 0 = 1
factorial n = n * factorial (n - 1)

-- expect skipping: violated precondition unproved
{- STM contract skipping :: {n | n >= 0} -> {r | r >= 0} -}
skipping :: Int -> Int
skipping n = if n == 0 then 0 else skipping (n - 2)

-- expect negative: violated contract-broken
{- STM contract negative :: Ok -> {r | r >= 0} -}
negative :: Int -> Int
negative n = if n <= 0 then -1 else negative (n - 1)

-- A contract that is not proved is not relied on.
-- expect misled: not-proved
{- STM contract misled :: Ok -> {r | r > 0} -}
misled :: Int -> Int
misled n = negative n + 1

-- expect spin: proved
{- STM contract spin :: Ok -> {r | False} -}
spin :: Int -> Int
spin x = spin x

-- expect pastSpin: violated contract-broken
{- STM contract pastSpin :: Ok -> {r | r > 0} -}
pastSpin :: Int -> Int
pastSpin x = fst (x, spin x)

-- expect ones: not-proved
{- STM contract ones :: Ok -> {r | length r < 0} -}
ones :: Int -> [Int]
ones x = x : ones x

-- expect evens: proved
{- STM contract evens :: Ok -> {r | r >= 0} -}
-- expect odds: proved
{- STM contract odds :: Ok -> {r | r >= 0} -}
evens, odds :: [a] -> Int
evens [] = 0
evens (_ : xs) = 1 + odds xs
odds [] = 0
odds (_ : xs) = evens xs

-- expect ping: not-proved
{- STM contract ping :: Ok -> {r | r >= 0} -}
-- expect pong: violated
{- STM contract pong :: Ok -> {r | r >= 0} -}
ping, pong :: [a] -> Int
ping [] = 0
ping (_ : xs) = pong xs
pong [] = -1
pong (_ : xs) = ping xs

-- expect append: proved
{- STM contract append :: xs:Ok -> ys:Ok -> {r | length r == length xs + length ys} -}
append :: [a] -> [a] -> [a]
append [] ys = ys
append (x : xs) ys = x : append xs ys

-- expect twiceOver: proved
{- STM contract twiceOver :: xs:Ok -> {r | length r == 2 * length xs} -}
twiceOver :: [a] -> [a]
twiceOver xs = append xs xs

-- expect final: proved
{- STM contract final :: {xs | not (null xs)} -> Ok -}
final :: [a] -> a
final [x] = x
final (_ : xs) = final xs

-- expect found: proved
{- STM contract found :: {n | n > 5} -> Just {x | x > 0} -}
found :: Int -> Maybe Int
found n = if n > 0 then Just n else Nothing

-- expect lost: violated contract-broken
{- STM contract lost :: Ok -> Just {x | x > 0} -}
lost :: Int -> Maybe Int
lost n = if n > 0 then Just n else Nothing

-- expect ignoring: proved
{- STM contract ignoring :: Any -> Ok -> Ok -}
ignoring :: Int -> Int -> Int
ignoring _ y = y

-- expect using: violated may-crash
{- STM contract using :: Any -> Ok -}
using :: Int -> Int
using x = x + 1

-- expect firstOnly: proved
{- STM contract firstOnly :: ({a | a > 0}, Any) -> {r | r > 0} -}
firstOnly :: (Int, Int) -> Int
firstOnly = fst

{- STM contract app :: ({x | x > 0} -> {y | y > 0}) -> {r | r > 0} -}
app :: (Int -> Int) -> Int
app f = f 1

{- STM contract inc :: {x | x > 0} -> {r | r > x} -}
inc :: Int -> Int
inc = (+ 1)

goodFunction, badFunction, contracted, neverCalled, lazyArgument, crashing :: Int
goodFunction = app (* 2)  -- expect: proved
badFunction = app (subtract 1)  -- expect: violated precondition
contracted = app inc  -- expect: proved
neverCalled = const 1 (inc 0)  -- expect: silent
lazyArgument = ignoring undefined 1  -- expect: silent
crashing = ignoring 1 undefined  -- expect: violated precondition

overAll, overPositive :: [Int] -> [Int]
overAll = map inc  -- expect: violated precondition
overPositive = map (\x -> if x > 0 then inc x else x)  -- expect: proved

-- A weak contract raises no false alarm.
{- STM contract weak :: Ok -> Ok -}
weak :: Int -> Int
weak = abs

-- expect seesBody: proved
seesBody :: Int -> Int
seesBody n = inc (weak n + 1)

{- STM contract never :: {x | x > 0 && x < 0} -> {r | r > 0} -}  -- expect: warns vacuous
-- expect never: unknown
never :: Int -> Int
never _ = 0

-- expect larger: proved
{- STM contract larger :: a:Ok -> b:Ok -> {r | r >= a && r >= b} -}
larger :: Ord a => a -> a -> a
larger a b = if a < b then b else a

{- STM assume scramble :: Ok -> {h | h >= 0} -}
scramble :: Int -> Int
scramble x = x * 31 `mod` 17

-- expect trusting: proved
trusting :: Int -> Int
trusting n = inc (scramble n + 1)

-- expect increase: proved
{- STM contract increase :: {n | n >= 0} -> TVar[t,t'] -> | True <> t' == t + n | Any -}
increase :: Int -> TVar Int -> STM ()
increase 0 _ = pure ()
increase n v = modifyTVar' v (+ 1) >> increase (n - 1) v

-- expect takeSome: proved
{- STM contract takeSome :: v:Ok -> | v >= 0 <> v >= 0 && v < old v | {r | r > 0} -}
takeSome :: TVar Int -> STM Int
takeSome v = do
  n <- swapTVar v 0
  check (n > 0)
  pure n

-- expect noSignature: proved
{-# CONTRACT noSignature :: {x | x > 1} -> {r | r > x} #-}
noSignature x = x * 2
