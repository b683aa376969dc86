-- In an argument's contract, a function of the user's that is called `distinct` wins.
module OwnDistinct (gap, use) where

distinct :: Int -> Int -> Bool
distinct a b = a /= b

{- STM contract gap :: a:Ok -> {b | distinct a b} -> Ok -}
gap :: Int -> Int -> Int
gap a b = 100 `div` (a - b) -- expect: proved

use :: Int -> Int
use a = gap a a -- expect: violated precondition
