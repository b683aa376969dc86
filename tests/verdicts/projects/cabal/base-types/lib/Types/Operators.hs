module Types.Operators where

infixr 5 -.
(-.) :: Int -> Int -> Int
a -. b = a - b

infix 4 `atMost`
atMost :: Int -> Int -> Bool
atMost = (<=)

floorOf :: Int
floorOf = -1
