-- Data.Ix and Data.Array.
module Model.Array where

import Model.Base
import Model.List (listAll, listLength, lookup, reverse, zip)
import Model.Number ()
import Model.Prim

infixl 9 !, //

class Ord a => Ix a where
  range :: (a, a) -> [a]
  index :: (a, a) -> a -> Int
  inRange :: (a, a) -> a -> Bool
  rangeSize :: (a, a) -> Int
  rangeSize ends = if inRange ends (snd ends) then index ends (snd ends) + 1 else 0

isBetween :: Ord a => (a, a) -> a -> Bool
isBetween (!low, !high) i = low <= i && i <= high

offset :: (Ord a, Enum a) => (a, a) -> a -> Int
offset ends i =
  if isBetween ends i
    then fromEnum i - fromEnum (fst ends)
    else primCrash "an index that is out of range"

instance Ix Int where
  range (low, high) = enumFromTo low high
  index ends i = offset ends i
  inRange ends i = isBetween ends i

instance Ix Integer where
  range (low, high) = enumFromTo low high
  index ends i = offset ends i
  inRange ends i = isBetween ends i

instance Ix Word8 where
  range (low, high) = enumFromTo low high
  index ends i = offset ends i
  inRange ends i = isBetween ends i

instance Ix Word16 where
  range (low, high) = enumFromTo low high
  index ends i = offset ends i
  inRange ends i = isBetween ends i

instance Ix Word32 where
  range (low, high) = enumFromTo low high
  index ends i = offset ends i
  inRange ends i = isBetween ends i

instance Ix Char where
  range (low, high) = enumFromTo low high
  index ends i = offset ends i
  inRange ends i = isBetween ends i

instance Ix Bool where
  range (low, high) = enumFromTo low high
  index ends i = offset ends i
  inRange ends i = isBetween ends i

instance (Ix a, Ix b) => Ix (a, b) where
  range ((a, b), (x, y)) = concatMap (\i -> map (\j -> (i, j)) (range (b, y))) (range (a, x))
  index ((a, b), (x, y)) (i, j) = index (a, x) i * rangeSize (b, y) + index (b, y) j
  inRange ((a, b), (x, y)) (i, j) = inRange (a, x) i && inRange (b, y) j

-- The list of an array that comes from outside may be of any length. What it lacks is opaque.
data Array i e = Array !i !i [e]

elementAt :: Int -> [e] -> e
elementAt n [] = unknownElement n
elementAt n (x : xs) = if n <= 0 then x else elementAt (n - 1) xs

unknownElement :: Int -> e

-- The first so many, with the given element where there are too few.
padded :: e -> Int -> [e] -> [e]
padded filler n list
  | n <= 0 = []
  | otherwise = case list of
      [] -> filler : padded filler (n - 1) []
      x : xs -> x : padded filler (n - 1) xs

listArray :: Ix i => (i, i) -> [e] -> Array i e
listArray (low, high) xs =
  let items = padded (primCrash "an undefined element of an array") (rangeSize (low, high)) xs
   in listLength items `seq` Array low high items

array :: Ix i => (i, i) -> [(i, e)] -> Array i e
array ends changes = listArray ends [] // changes

bounds :: Array i e -> (i, i)
bounds (Array low high _) = (low, high)

(!) :: Ix i => Array i e -> i -> e
(!) (Array low high xs) i = let !n = index (low, high) i in elementAt n xs

(//) :: Ix i => Array i e -> [(i, e)] -> Array i e
(//) a changes
  | listAll (\(i, _) -> inRange (bounds a) i) changes =
      listArray (bounds a) (map (\(i, x) -> maybe x id (lookup i (reverse changes))) (assocs a))
  | otherwise = primCrash "an index that is out of range"

indices :: Ix i => Array i e -> [i]
indices a = range (bounds a)

elems :: Array i e -> [e]
elems (Array low high xs) = elementsFrom 0 (rangeSize (low, high)) xs

elementsFrom :: Int -> Int -> [e] -> [e]
elementsFrom n count xs = if n >= count then [] else elementAt n xs : elementsFrom (n + 1) count xs

assocs :: Ix i => Array i e -> [(i, e)]
assocs a = zip (indices a) (elems a)

instance (Ix i, Eq e) => Eq (Array i e) where
  a == other = case elems a of
    [] -> rangeSize (bounds other) == 0
    items -> bounds a == bounds other && items == elems other

instance Functor (Array i) where
  fmap f a = listArray (bounds a) (map f (elems a))

instance Foldable (Array i) where
  toList a = elems a

instance Ix i => Traversable (Array i) where
  traverse f a = fmap (listArray (bounds a)) (traverse f (elems a))
