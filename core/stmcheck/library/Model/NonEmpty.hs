-- Data.List.NonEmpty.
module Model.NonEmpty where

import Model.Base hiding (map, toList)
import qualified Model.Base as Base
import Model.Data (comparing, mapMaybe)
import qualified Model.List as List
import qualified Model.MoreList as List
import Model.Number ()
import Model.Prim

infixr 5 :|, <|
infixl 9 !!

data NonEmpty a = a :| [a] deriving (Eq, Ord)

nonEmpty :: [a] -> Maybe (NonEmpty a)
nonEmpty [] = Nothing
nonEmpty (x : xs) = Just (x :| xs)

fromList :: [a] -> NonEmpty a
fromList [] = primCrash "a `fromList` of an empty list"
fromList (x : xs) = x :| xs

toList, tail, init :: NonEmpty a -> [a]
toList list = head list : tail list
tail (_ :| xs) = xs
init list = List.init (toList list)

head, last :: NonEmpty a -> a
head (x :| _) = x
last list = List.last (toList list)

singleton :: a -> NonEmpty a
singleton x = x :| []

(<|), cons :: a -> NonEmpty a -> NonEmpty a
(<|) x list = x :| toList list
cons x list = x <| list

uncons :: NonEmpty a -> (a, Maybe (NonEmpty a))
uncons list = (head list, nonEmpty (tail list))

length :: NonEmpty a -> Int
length list = 1 + List.listLength (tail list)

(!!) :: NonEmpty a -> Int -> a
(!!) list n = toList list List.!! n

map :: (a -> b) -> NonEmpty a -> NonEmpty b
map f list = f (head list) :| Base.map f (tail list)

reverse :: NonEmpty a -> NonEmpty a
reverse list = fromList (List.reverse (toList list))

sort :: Ord a => NonEmpty a -> NonEmpty a
sort list = fromList (List.sort (toList list))

sortBy :: (a -> a -> Ordering) -> NonEmpty a -> NonEmpty a
sortBy order list = fromList (List.sortBy order (toList list))

sortWith :: Ord b => (a -> b) -> NonEmpty a -> NonEmpty a
sortWith f list = sortBy (comparing f) list

nub :: Eq a => NonEmpty a -> NonEmpty a
nub (x :| xs) = x :| List.nub (List.filter (\y -> not (x == y)) xs)

take, drop :: Int -> NonEmpty a -> [a]
take n list = List.take n (toList list)
drop n list = List.drop n (toList list)

filter, takeWhile, dropWhile :: (a -> Bool) -> NonEmpty a -> [a]
filter p list = List.filter p (toList list)
takeWhile p list = List.takeWhile p (toList list)
dropWhile p list = List.dropWhile p (toList list)

partition :: (a -> Bool) -> NonEmpty a -> ([a], [a])
partition p list = List.partition p (toList list)

zip :: NonEmpty a -> NonEmpty b -> NonEmpty (a, b)
zip list other = zipWith (,) list other

zipWith :: (a -> b -> c) -> NonEmpty a -> NonEmpty b -> NonEmpty c
zipWith f list other = f (head list) (head other) :| List.zipWith f (tail list) (tail other)

group :: (Foldable f, Eq a) => f a -> [NonEmpty a]
group xs = groupBy (==) xs

groupBy :: Foldable f => (a -> a -> Bool) -> f a -> [NonEmpty a]
groupBy same xs = mapMaybe nonEmpty (List.groupBy same (Base.toList xs))

instance Semigroup (NonEmpty a) where
  (x :| xs) <> (y :| ys) = x :| (xs ++ y : ys)

instance Functor NonEmpty where
  fmap f list = map f list

instance Applicative NonEmpty where
  pure x = x :| []
  fs <*> list = fs >>= \f -> map f list

instance Monad NonEmpty where
  list >>= f =
    let first = f (head list)
     in head first :| (tail first ++ concatMap (\x -> toList (f x)) (tail list))

instance Foldable NonEmpty where
  toList list = head list : tail list

instance Traversable NonEmpty where
  traverse f list = liftA2 (:|) (f (head list)) (traverse f (tail list))
