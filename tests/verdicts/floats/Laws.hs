-- What does and does not hold under rounding.
module Laws where

-- expect decrement: proved
{- STM contract decrement :: {x | x >= 1} -> {r | r >= 0} -}
decrement :: Double -> Double
decrement x = x - 1

-- expect thereAndBack: violated contract-broken
{- STM contract thereAndBack :: x:Ok -> {r | r == x} -}
thereAndBack :: Double -> Double
thereAndBack x = x + 1 - 1

-- A large number absorbs the 1.
-- expect grows: violated contract-broken
{- STM contract grows :: x:Ok -> {r | r > x} -}
grows :: Float -> Float
grows x = x + 1

-- expect neverFalls: proved
{- STM contract neverFalls :: x:Ok -> {r | r >= x} -}
neverFalls :: Float -> Float
neverFalls x = x + 0.1

-- expect gap: proved
{- STM contract gap :: x:Ok -> {y | y < x} -> {r | r > 0} -}
gap :: Double -> Double -> Double
gap x y = x - y

-- A product can underflow to zero.
-- expect area: violated contract-broken
{- STM contract area :: {x | x > 0} -> {y | y > 0} -> {r | r > 0} -}
area :: Double -> Double -> Double
area x y = x * y

-- expect tenths: violated contract-broken
{- STM contract tenths :: {r | r == 0.3} -}
tenths :: Double
tenths = 0.1 + 0.2

-- expect singleTenths: proved
{- STM contract singleTenths :: {r | r == 0.3} -}
singleTenths :: Float
singleTenths = 0.1 + 0.2

-- expect exactly: proved
{- STM contract exactly :: x:Ok -> {r | r == x} -}
exactly :: Rational -> Rational
exactly x = (x + 0.1) * 3 / 3 - 0.1

-- expect inverse: violated may-crash
{- STM contract inverse :: Ok -> Ok -}
inverse :: Rational -> Rational
inverse x = 1 / x

-- The two zeros are equal, and not the same.
-- expect sameSign: violated contract-broken
{- STM contract sameSign :: x:Ok -> {y | y == x} -> {r | r} -}
sameSign :: Double -> Double -> Bool
sameSign x y = (1 / x > 0) == (1 / y > 0)

-- expect sameInside: violated contract-broken
{- STM contract sameInside :: x:Ok -> {y | Just y == Just x} -> {r | r} -}
sameInside :: Double -> Double -> Bool
sameInside x y = isNegativeZero x == isNegativeZero y

-- expect reflexive: violated contract-broken
{- STM contract reflexive :: Ok -> {r | r} -}
reflexive :: Double -> Bool
reflexive x = let q = x / x in q == q

-- expect total: violated contract-broken
{- STM contract total :: Ok -> {r | r} -}
total :: Double -> Bool
total x = sqrt x < 1 || sqrt x >= 1

-- expect share: proved
{- STM contract share :: {part | part >= 0} -> {whole | whole > 0 && part <= whole} -> {r | 0 <= r && r <= 1} -}
share :: Int -> Int -> Double
share part whole = fromIntegral part / fromIntegral whole

-- expect half: proved
{- STM contract half :: n:{n | n >= 0} -> {r | 0 <= r && r <= n} -}
half :: Int -> Int
half n = floor (fromIntegral n * 0.5 :: Double)

-- Not every Int is a Float.
-- expect throughFloat: not-proved
{- STM contract throughFloat :: n:Ok -> {r | r == n} -}
throughFloat :: Int -> Int
throughFloat n = round (fromIntegral n :: Float)

-- expect smallThroughFloat: proved
{- STM contract smallThroughFloat :: n:{n | abs n < 1000000} -> {r | r == n} -}
smallThroughFloat :: Int -> Int
smallThroughFloat n = round (fromIntegral n :: Float)

-- expect narrowed: violated contract-broken
{- STM contract narrowed :: x:Ok -> {r | realToFrac r == x} -}
narrowed :: Double -> Float
narrowed = realToFrac

-- expect widened: proved
{- STM contract widened :: x:Ok -> {r | realToFrac r == x} -}
widened :: Float -> Double
widened = realToFrac

-- expect norm: proved
{- STM contract norm :: Ok -> Ok -> {r | r >= 0} -}
norm :: Double -> Double -> Double
norm x y = sqrt (x * x + y ^ 2)

-- The logarithm of zero is an infinity, which `max` removes.
-- expect magnitude: proved
{- STM contract magnitude :: {x | x >= 0} -> {r | r >= 0 && r <= x} -}
magnitude :: Double -> Double
magnitude x = max 0 (log x)

-- expect micros: proved
{- STM contract micros :: {s | s > 0} -> {r | r >= 1} -}
micros :: Double -> Int
micros s = ceiling (s * 1e6)

-- expect literal: proved
{- STM contract literal :: Ok -> {r | r /= 0.5 && r /= -1.5} -}
literal :: Double -> Double
literal 0.5 = 0
literal (-1.5) = 0
literal x = x

-- The contract was proved for finite arguments, and says nothing of others.
-- expect nothing: proved
{- STM contract nothing :: Ok -> {r | r == 0} -}
nothing :: Double -> Double
nothing x = x - x

-- expect misuse: violated precondition
-- expect misuse: violated contract-broken
{- STM contract misuse :: Ok -> {r | r == 0} -}
misuse :: Double -> Double
misuse x = nothing (1 / x)
