-- Integers, enumerations, fractions and floating point.
module Model.Number where

import Model.Base
import Model.Prim

infixr 8 ^, ^^, **
infixl 7 %

-- Every type that is modelled by integers

instance Num a where
  x + y = primAdd x y
  x - y = primSubtract x y
  x * y = primMultiply x y
  negate x = primSubtract 0 x
  abs x = if primLess x 0 then primSubtract 0 x else x
  signum x = if primLess x 0 then primSubtract 0 1 else if primEqual x 0 then 0 else 1
  fromInteger n = primConvert n
  sumOf xs = listSum (primUnshuffled xs)
  productOf xs = listProduct xs

instance Real a where
  toRational x = primUnary "fromIntegral" (primConvert x :: Integer)

instance Integral a where
  quot x y = primQuot x (divisor y)
  rem x y = primRem x (divisor y)
  div x y = primDiv x (divisor y)
  mod x y = primMod x (divisor y)
  quotRem x y = strictPair (quot x y) (rem x y)
  divMod x y = strictPair (div x y) (mod x y)
  toInteger x = primConvert x

divisor :: Num a => a -> a
divisor y = if primEqual y 0 then primCrash "a division by zero" else y

strictPair :: a -> b -> (a, b)
strictPair !a !b = (a, b)

-- In a signed type of fixed width, the least value has no quotient by -1.
signedDivisor :: (Num a, Bounded a) => a -> a -> a
signedDivisor x y =
  if primEqual y (negate 1) && primEqual x minBound
    then primCrash "a division that overflows"
    else divisor y

instance Integral Int8 where
  quot x y = primQuot x (signedDivisor x y)
  rem x y = primRem x (divisor y)
  div x y = primDiv x (signedDivisor x y)
  mod x y = primMod x (divisor y)
  quotRem x y = divisor y `seq` (quot x y, rem x y)
  divMod x y = divisor y `seq` (div x y, mod x y)
  toInteger x = primConvert x

instance Integral Int16 where
  quot x y = primQuot x (signedDivisor x y)
  rem x y = primRem x (divisor y)
  div x y = primDiv x (signedDivisor x y)
  mod x y = primMod x (divisor y)
  quotRem x y = divisor y `seq` (quot x y, rem x y)
  divMod x y = divisor y `seq` (div x y, mod x y)
  toInteger x = primConvert x

instance Integral Int32 where
  quot x y = primQuot x (signedDivisor x y)
  rem x y = primRem x (divisor y)
  div x y = primDiv x (signedDivisor x y)
  mod x y = primMod x (divisor y)
  quotRem x y = divisor y `seq` (quot x y, rem x y)
  divMod x y = divisor y `seq` (div x y, mod x y)
  toInteger x = primConvert x

instance Integral Int64 where
  quot x y = primQuot x (signedDivisor x y)
  rem x y = primRem x (divisor y)
  div x y = primDiv x (signedDivisor x y)
  mod x y = primMod x (divisor y)
  quotRem x y = divisor y `seq` (quot x y, rem x y)
  divMod x y = divisor y `seq` (div x y, mod x y)
  toInteger x = primConvert x

instance Bounded a where
  minBound = primMinBound
  maxBound = primMaxBound

instance Bounded Int where
  minBound = negate 9223372036854775807 - 1
  maxBound = 9223372036854775807

instance (Bounded a, Bounded b) => Bounded (a, b) where
  minBound = (minBound, minBound)
  maxBound = (maxBound, maxBound)

deriving instance Bounded ()
deriving instance Bounded Bool
deriving instance Bounded Ordering

subtract :: Num a => a -> a -> a
subtract x y = y - x

even :: Integral a => a -> Bool
even n = n `rem` 2 == 0

odd :: Integral a => a -> Bool
odd n = not (even n)

fromIntegral :: (Integral a, Num b) => a -> b
fromIntegral x = fromInteger (toInteger x)

gcd :: Integral a => a -> a -> a
gcd x y = euclid (abs x) (abs y)

euclid :: Integral a => a -> a -> a
euclid x y = if y == 0 then x else euclid y (x `rem` y)

lcm :: Integral a => a -> a -> a
lcm x y = if y == 0 || x == 0 then 0 else abs ((x `quot` gcd x y) * y)

(^) :: (Num a, Integral b) => a -> b -> a
(^) x n
  | n < 0 = primCrash "a negative exponent"
  | n == 0 = 1
  | primHasPlainOrder x = power x (toInteger n)
  | primIsReal x = realPower x (toInteger n)
  | otherwise = powerInOrder x (toInteger n)

-- By squaring, for an exponent of at least one.
power :: Num a => a -> Integer -> a
power x n
  | n <= 1 = x
  | even n = power (x * x) (n `quot` 2)
  | otherwise = power (x * x) (n `quot` 2) * x

realPower :: Num a => a -> Integer -> a
realPower x n = if n == 2 then x * x else primBinary "^" x n

-- As GHC groups the factors, which matters where products are rounded.
powerInOrder :: Num a => a -> Integer -> a
powerInOrder x n
  | n <= 1 = x
  | even n = powerInOrder (x * x) (n `quot` 2)
  | otherwise = powerTimes (x * x) (n `quot` 2) x

powerTimes :: Num a => a -> Integer -> a -> a
powerTimes x n rest
  | n <= 1 = x * rest
  | otherwise = powerTimes (x * x) (n `quot` 2) (if even n then rest else x * rest)

-- Enumerations

instance Enum a where
  succ x =
    let next = primAdd x 1
     in if primLess next x then primCrash "the successor of the greatest value" else next
  pred x =
    let previous = primSubtract x 1
     in if primLess x previous then primCrash "the predecessor of the least value" else previous
  toEnum n = case exactly (toInteger n) (primConvert n) of
    Just x -> x
    Nothing -> primCrash "a `toEnum` that is out of range"
  fromEnum x =
    let zero = primSubtract x x
        isUnsigned = primLess zero (primSubtract zero 1)
     in if isUnsigned then fromUnsigned x else primConvert x
  enumFrom x = listEnumFrom x
  enumFromTo x z = listEnumFromTo x z
  enumFromThen x y = whileInRange (primConvert x) (primConvert y - primConvert x)
  enumFromThenTo x y z = listEnumFromThenTo x y z

instance Enum Natural where
  succ x = x + 1
  pred x = x - 1
  toEnum n = primConvert n
  fromEnum x = fromUnsigned x
  enumFrom x = listEnumFrom x
  enumFromTo x z = listEnumFromTo x z
  enumFromThen x y =
    if y < x then listEnumFromThenTo x y 0 else whileInRange (toInteger x) (toInteger (y - x))
  enumFromThenTo x y z = listEnumFromThenTo x y z

instance Enum Char where
  toEnum n =
    if 0 <= n && n <= 1114111 then primConvert n else primCrash "a character code that is out of range"
  fromEnum c = primConvert c
  enumFrom c = enumFromTo c maxBound
  enumFromThen c d = enumFromThenTo c d (if d < c then minBound else maxBound)

deriving instance Enum ()
deriving instance Enum Bool
deriving instance Enum Ordering

fromUnsigned :: a -> Int
fromUnsigned x =
  if primLess (9223372036854775807 :: Integer) (primConvert x)
    then primCrash "a `fromEnum` that is out of range"
    else primConvert x

listEnumFrom :: Num a => a -> [a]
listEnumFrom !x = x : (if primLess (primAdd x 1) x then [] else listEnumFrom (primAdd x 1))

listEnumFromTo :: Num a => a -> a -> [a]
listEnumFromTo x z
  | primLess x z = x : listEnumFromTo (primAdd x 1) z
  | primEqual x z = [x]
  | otherwise = []

listEnumFromThenTo :: a -> a -> a -> [a]
listEnumFromThenTo x y z
  | primLess y x = stepsDown (primConvert x) (primConvert y - primConvert x) (primConvert z)
  | otherwise = stepsUp (primConvert x) (primConvert y - primConvert x) (primConvert z)

stepsUp :: Integer -> Integer -> Integer -> [a]
stepsUp n step limit = if n > limit then [] else primConvert n : stepsUp (n + step) step limit

stepsDown :: Integer -> Integer -> Integer -> [a]
stepsDown n step limit = if n < limit then [] else primConvert n : stepsDown (n + step) step limit

whileInRange :: Integer -> Integer -> [a]
whileInRange n !step = case exactly n (primConvert n) of
  Just x -> x : whileInRange (n + step) step
  Nothing -> []

-- The conversion of a number, unless it has wrapped.
exactly :: Integer -> a -> Maybe a
exactly n converted = if primEqual n (primConvert converted) then Just converted else Nothing

-- Fractions and floating point

data Double
data Float

class Fractional a => Floating a where
  pi :: a
  exp, log, sqrt, sin, cos, tan, asin, acos, atan :: a -> a
  sinh, cosh, tanh, asinh, acosh, atanh :: a -> a
  (**), logBase :: a -> a -> a
  x ** y = exp (log x * y)
  logBase x y = log y / log x
  sqrt x = x ** 0.5
  tan x = sin x / cos x
  tanh x = sinh x / cosh x

class (Real a, Fractional a) => RealFrac a where
  properFraction :: Integral b => a -> (b, a)
  truncate, round, ceiling, floor :: Integral b => a -> b
  truncate x = fst (properFraction x)
  round x = case properFraction x of
    (n, r) ->
      let away = if r < 0 then n - 1 else n + 1
       in case compare (abs r) 0.5 of { LT -> n; EQ -> if even n then n else away; GT -> away }
  ceiling x = case properFraction x of (n, r) -> if r > 0 then n + 1 else n
  floor x = case properFraction x of (n, r) -> if r < 0 then n - 1 else n

class (RealFrac a, Floating a) => RealFloat a where
  isNaN, isInfinite, isNegativeZero :: a -> Bool
  atan2 :: a -> a -> a

-- What becomes of NaN and the infinities depends on optimisation.
realToFrac :: (Real a, Fractional b) => a -> b
realToFrac x =
  let y = fromRational (toRational x)
   in if primIsFloating x && primIsFloating y && not (primUnary "isFinite" x)
        then primUnary "realToFrac" x
        else y

(^^) :: (Fractional a, Integral b) => a -> b -> a
(^^) x n = if n < 0 then recip (x ^ negate n) else x ^ n

(%) :: Integral a => a -> a -> Ratio a
(%) n d = fromIntegral n / fromIntegral d

-- What `fromRational` is given for a literal such as 0.5.
literalRatio :: Integer -> Integer -> Rational
literalRatio n d = primBinary "/" (fromInteger n :: Rational) (fromInteger d :: Rational)

numerator, denominator :: Ratio a -> a

-- The sum makes a negative zero positive.
wholeAndRest :: (RealFrac a, Integral b) => a -> (b, a)
wholeAndRest x = let n = truncate x in (fromInteger n, x - fromInteger n + 0)

instance Eq Double where x == y = primBinary "==" x y
instance Real Double where toRational x = primUnary "realToFrac" x

instance Ord Double where
  compare x y = if x < y then LT else if x == y then EQ else GT
  x < y = primBinary "<" x y
  x <= y = primBinary "<=" x y
  x > y = primBinary "<" y x
  x >= y = primBinary "<=" y x

instance Num Double where
  x + y = primBinary "+" x y
  x - y = primBinary "-" x y
  x * y = primBinary "*" x y
  negate x = primUnary "negate" x
  abs x = primUnary "abs" x
  signum x = if x > 0 then 1 else if x < 0 then negate 1 else x
  fromInteger n = primUnary "fromIntegral" n

instance Fractional Double where
  x / y = primBinary "/" x y
  fromRational r = primUnary "realToFrac" r

instance RealFrac Double where
  properFraction x = wholeAndRest x
  truncate x = fromInteger (primUnary "truncate" x)
  round x = fromInteger (primUnary "round" x)
  ceiling x = fromInteger (primUnary "ceiling" x)
  floor x = fromInteger (primUnary "floor" x)

instance Enum Double where
  succ x = x + 1
  pred x = x - 1
  toEnum n = fromIntegral n
  fromEnum x = truncate x
  enumFrom x = fractionalRange [x]
  enumFromTo x z = fractionalRange [x, z]
  enumFromThen x y = fractionalSteps [x, y]
  enumFromThenTo x y z = fractionalSteps [x, y, z]

instance Floating Double where
  pi = 3.141592653589793238
  x ** y = primBinary "**" x y
  exp x = primUnary "exp" x
  log x = primUnary "log" x
  sqrt x = primUnary "sqrt" x
  sin x = primUnary "sin" x
  cos x = primUnary "cos" x
  tan x = primUnary "tan" x
  asin x = primUnary "asin" x
  acos x = primUnary "acos" x
  atan x = primUnary "atan" x
  sinh x = primUnary "sinh" x
  cosh x = primUnary "cosh" x
  tanh x = primUnary "tanh" x
  asinh x = primUnary "asinh" x
  acosh x = primUnary "acosh" x
  atanh x = primUnary "atanh" x

instance RealFloat Double where
  isNaN x = primUnary "isNaN" x
  isInfinite x = primUnary "isInfinite" x
  isNegativeZero x = primUnary "isNegativeZero" x

instance Eq Float where x == y = primBinary "==" x y
instance Real Float where toRational x = primUnary "realToFrac" x

instance Ord Float where
  compare x y = if x < y then LT else if x == y then EQ else GT
  x < y = primBinary "<" x y
  x <= y = primBinary "<=" x y
  x > y = primBinary "<" y x
  x >= y = primBinary "<=" y x

instance Num Float where
  x + y = primBinary "+" x y
  x - y = primBinary "-" x y
  x * y = primBinary "*" x y
  negate x = primUnary "negate" x
  abs x = primUnary "abs" x
  signum x = if x > 0 then 1 else if x < 0 then negate 1 else x
  fromInteger n = primUnary "fromIntegral" n

instance Fractional Float where
  x / y = primBinary "/" x y
  fromRational r = primUnary "realToFrac" r

instance RealFrac Float where
  properFraction x = wholeAndRest x
  truncate x = fromInteger (primUnary "truncate" x)
  round x = fromInteger (primUnary "round" x)
  ceiling x = fromInteger (primUnary "ceiling" x)
  floor x = fromInteger (primUnary "floor" x)

instance Enum Float where
  succ x = x + 1
  pred x = x - 1
  toEnum n = fromIntegral n
  fromEnum x = truncate x
  enumFrom x = fractionalRange [x]
  enumFromTo x z = fractionalRange [x, z]
  enumFromThen x y = fractionalSteps [x, y]
  enumFromThenTo x y z = fractionalSteps [x, y, z]

instance Floating Float where
  pi = 3.141592653589793238
  x ** y = primBinary "**" x y
  exp x = primUnary "exp" x
  log x = primUnary "log" x
  sqrt x = primUnary "sqrt" x
  sin x = primUnary "sin" x
  cos x = primUnary "cos" x
  tan x = primUnary "tan" x
  asin x = primUnary "asin" x
  acos x = primUnary "acos" x
  atan x = primUnary "atan" x
  sinh x = primUnary "sinh" x
  cosh x = primUnary "cosh" x
  tanh x = primUnary "tanh" x
  asinh x = primUnary "asinh" x
  acosh x = primUnary "acosh" x
  atanh x = primUnary "atanh" x

instance RealFloat Float where
  isNaN x = primUnary "isNaN" x
  isInfinite x = primUnary "isInfinite" x
  isNegativeZero x = primUnary "isNegativeZero" x

instance Eq (Ratio Integer) where x == y = primBinary "==" x y
instance Real (Ratio Integer) where toRational x = x

instance Ord (Ratio Integer) where
  compare x y = if x < y then LT else if x == y then EQ else GT
  x < y = primBinary "<" x y
  x <= y = primBinary "<=" x y
  x > y = primBinary "<" y x
  x >= y = primBinary "<=" y x

instance Num (Ratio Integer) where
  x + y = primBinary "+" x y
  x - y = primBinary "-" x y
  x * y = primBinary "*" x y
  negate x = primUnary "negate" x
  abs x = primUnary "abs" x
  signum x = if x > 0 then 1 else if x < 0 then negate 1 else x
  fromInteger n = primUnary "fromIntegral" n

instance Fractional (Ratio Integer) where
  x / y = if y == 0 then primCrash "a division by zero" else primBinary "/" x y
  fromRational r = r

instance RealFrac (Ratio Integer) where
  properFraction x = wholeAndRest x
  truncate x = fromInteger (primUnary "truncate" x)
  round x = fromInteger (primUnary "round" x)
  ceiling x = fromInteger (primUnary "ceiling" x)
  floor x = fromInteger (primUnary "floor" x)

instance Enum (Ratio Integer) where
  succ x = x + 1
  pred x = x - 1
  toEnum n = fromIntegral n
  fromEnum x = truncate x
  enumFrom x = fractionalRange [x]
  enumFromTo x z = fractionalRange [x, z]
  enumFromThen x y = fractionalSteps [x, y]
  enumFromThenTo x y z = fractionalSteps [x, y, z]

-- Releases of base round the elements differently.
fractionalRange, fractionalSteps :: [a] -> [a]
