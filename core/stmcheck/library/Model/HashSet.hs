-- Data.HashSet, as a set of keys that need only `==`. See Model.HashMap.
module Model.HashSet where

import Model.Base hiding (empty, foldr, map, toList)
import qualified Model.Base as Base
import Model.HashMap (HashMap(..), Hashed(..), put, shuffled, unhashed)
import qualified Model.HashMap as HashMap
import Model.List (head)
import qualified Model.Map as Map
import Model.MoreList (listFoldl')
import Model.Prim
import Model.Set (Present(..), Set(..))
import qualified Model.Set as Set

newtype HashSet a = HashSet (Set (Hashed a))

empty :: HashSet a
empty = HashSet Set.empty

singleton :: a -> HashSet a
singleton x = HashSet (Set.singleton (Hashed x))

fromList :: Eq a => [a] -> HashSet a
fromList xs
  | isPlain (head xs) = HashSet (Set.fromList (Base.map Hashed xs))
  | otherwise = listFoldl (flip insert) empty xs

isPlain :: a -> Bool
isPlain x = primHasPlainOrder (Hashed x)

insert, delete :: Eq a => a -> HashSet a -> HashSet a
insert x (HashSet (Set m)) = HashSet (Set (put "insert" (Hashed x) (Just Present) m))
delete x (HashSet s) = HashSet (Set.delete (Hashed x) s)

member :: Eq a => a -> HashSet a -> Bool
member x (HashSet s) = Set.member (Hashed x) s

null :: HashSet a -> Bool
null (HashSet s) = Set.null s

size :: HashSet a -> Int
size (HashSet s) = Set.size s

isSubsetOf :: Eq a => HashSet a -> HashSet a -> Bool
isSubsetOf (HashSet s) (HashSet other) = Set.isSubsetOf s other

union, difference, intersection :: Eq a => HashSet a -> HashSet a -> HashSet a
union (HashSet (Set m)) (HashSet (Set other)) =
  case HashMap.union (HashMap m) (HashMap other) of HashMap both -> HashSet (Set both)
difference (HashSet s) (HashSet other) = HashSet (Set.difference s other)
intersection (HashSet s@(Set m)) (HashSet other@(Set others))
  | HashMap.hasPlainKeys m = HashSet (Set.intersection s other)
  | otherwise = HashSet (Set (HashMap.intersectionEitherKey m others))

unions :: Eq a => [HashSet a] -> HashSet a
unions sets = listFoldl' union empty sets

filter :: (a -> Bool) -> HashSet a -> HashSet a
filter p (HashSet s) = HashSet (Set.filter (\(Hashed x) -> p x) s)

map :: Eq b => (a -> b) -> HashSet a -> HashSet b
map f (HashSet s)
  | isPlain (f undefined) = HashSet (Set.map (\(Hashed x) -> Hashed (f x)) s)
  | otherwise = fromList (Base.map f (members (HashSet s)))

toList :: HashSet a -> [a]
toList s = members s

members :: HashSet a -> [a]
members (HashSet (Set m)) = shuffled (Map.keys m) (unhashed m)

foldr :: (b -> a -> a) -> a -> HashSet b -> a
foldr f z s = listFoldr f z (members s)

foldl' :: (a -> b -> a) -> a -> HashSet b -> a
foldl' f z s = listFoldl' f z (members s)

keysSet :: HashMap k a -> HashSet k
keysSet (HashMap m) = HashSet (Set.keysSet m)

instance Eq a => Eq (HashSet a) where
  s == other = size s == size other && isSubsetOf s other

instance Ord (HashSet a)

instance Eq a => Semigroup (HashSet a) where
  s <> other = union s other

instance Eq a => Monoid (HashSet a) where
  mempty = empty

instance Foldable HashSet where
  toList s = members s
