-- Data.Bits: exact for shifts and single bits, which are arithmetic; opaque for masks.
module Model.Bits where

import Model.Base
import Model.Number
import Model.Prim

infixl 8 `shift`, `shiftL`, `shiftR`
infixl 7 .&.
infixl 6 `xor`
infixl 5 .|.

class Eq a => Bits a where
  (.&.), (.|.), xor :: a -> a -> a
  complement :: a -> a
  shift, shiftL, shiftR :: a -> Int -> a
  testBit :: a -> Int -> Bool
  shift x n = if n < 0 then shiftR x (negate n) else if n > 0 then shiftL x n else x
  shiftL x n = shift x n
  shiftR x n = shift x (negate n)

bitwiseAnd, bitwiseOr, bitwiseXor :: a -> a -> a

placeValue :: Int -> Integer
placeValue n = if n < 0 then primCrash "a negative bit position" else 2 ^ n

shiftedLeft, shiftedRight :: Integral a => a -> Int -> a
shiftedLeft x n = fromInteger (toInteger x * placeValue n)
shiftedRight x n = fromInteger (toInteger x `div` placeValue n)

inverted :: Integral a => a -> a
inverted x = fromInteger (negate (toInteger x) - 1)

-- The sign of a negative number does not extend beyond its width.
hasBit :: Integral a => a -> Int -> Bool
hasBit x n = odd (shiftedRight x n) && shiftedLeft (1 `asTypeOf` x) n /= 0

-- Bits fall off an Int, although its arithmetic is taken never to overflow.
instance Bits Int where
  x .&. y = bitwiseAnd x y
  x .|. y = bitwiseOr x y
  xor x y = bitwiseXor x y
  complement x = inverted x
  shiftL x n = fromIntegral (shiftedLeft (fromIntegral x :: Int64) n)
  shiftR x n = shiftedRight x n
  testBit x n = hasBit (fromIntegral x :: Int64) n

instance Bits Integer where
  x .&. y = bitwiseAnd x y
  x .|. y = bitwiseOr x y
  xor x y = bitwiseXor x y
  complement x = inverted x
  shiftL x n = shiftedLeft x n
  shiftR x n = shiftedRight x n
  testBit x n = if n < 0 then x < 0 else hasBit x n

instance Bits Int32 where
  x .&. y = bitwiseAnd x y
  x .|. y = bitwiseOr x y
  xor x y = bitwiseXor x y
  complement x = inverted x
  shiftL x n = shiftedLeft x n
  shiftR x n = shiftedRight x n
  testBit x n = hasBit x n

instance Bits Int64 where
  x .&. y = bitwiseAnd x y
  x .|. y = bitwiseOr x y
  xor x y = bitwiseXor x y
  complement x = inverted x
  shiftL x n = shiftedLeft x n
  shiftR x n = shiftedRight x n
  testBit x n = hasBit x n

instance Bits Word where
  x .&. y = bitwiseAnd x y
  x .|. y = bitwiseOr x y
  xor x y = bitwiseXor x y
  complement x = inverted x
  shiftL x n = shiftedLeft x n
  shiftR x n = shiftedRight x n
  testBit x n = hasBit x n

instance Bits Word8 where
  x .&. y = bitwiseAnd x y
  x .|. y = bitwiseOr x y
  xor x y = bitwiseXor x y
  complement x = inverted x
  shiftL x n = shiftedLeft x n
  shiftR x n = shiftedRight x n
  testBit x n = hasBit x n

instance Bits Word16 where
  x .&. y = bitwiseAnd x y
  x .|. y = bitwiseOr x y
  xor x y = bitwiseXor x y
  complement x = inverted x
  shiftL x n = shiftedLeft x n
  shiftR x n = shiftedRight x n
  testBit x n = hasBit x n

instance Bits Word32 where
  x .&. y = bitwiseAnd x y
  x .|. y = bitwiseOr x y
  xor x y = bitwiseXor x y
  complement x = inverted x
  shiftL x n = shiftedLeft x n
  shiftR x n = shiftedRight x n
  testBit x n = hasBit x n

instance Bits Word64 where
  x .&. y = bitwiseAnd x y
  x .|. y = bitwiseOr x y
  xor x y = bitwiseXor x y
  complement x = inverted x
  shiftL x n = shiftedLeft x n
  shiftR x n = shiftedRight x n
  testBit x n = hasBit x n
