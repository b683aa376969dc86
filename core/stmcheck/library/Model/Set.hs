-- Data.Set, as a map whose values say nothing; and the functions of Data.Map that involve sets.
module Model.Set where

import Model.Base hiding (empty, foldr, map, toList)
import qualified Model.Base as Base
import Model.Data (fromMaybe)
import qualified Model.List as List
import Model.Map (Map(..), both, keys, put)
import qualified Model.Map as Map
import Model.MoreList (listFoldl', listFoldr')
import Model.Number ()
import Model.Prim

infixl 9 \\

data Present = Present deriving (Eq, Ord)

newtype Set a = Set (Map a Present) deriving (Eq, Ord)

empty :: Set a
empty = Set Tip

singleton :: a -> Set a
singleton x = Set (Bin x Present Tip)

fromList :: Ord a => [a] -> Set a
fromList [] = empty
fromList (x : xs) =
  if primHasPlainOrder x then insert x (fromList xs) else insertIfAbsent x (fromList xs)

-- Of two elements that a hand-written Ord takes for equal, `fromList` keeps the later.
insertIfAbsent :: Ord a => a -> Set a -> Set a
insertIfAbsent x (Set m) = Set (put (Map.kept x m) (Just Present) m)

insert, delete :: Ord a => a -> Set a -> Set a
insert x (Set m) = Set (put x (Just Present) m)
delete x (Set m) = Set (put x Nothing m)

member, notMember :: Ord a => a -> Set a -> Bool
member x (Set m) = Map.member x m
notMember x (Set m) = Map.notMember x m

null :: Set a -> Bool
null (Set m) = Map.null m

size :: Set a -> Int
size (Set m) = Map.size m

isSubsetOf, isProperSubsetOf, disjoint :: Ord a => Set a -> Set a -> Bool
isSubsetOf (Set Tip) !_ = True
isSubsetOf (Set (Bin x _ rest)) other = member x other && isSubsetOf (Set rest) other
isProperSubsetOf s other = size s < size other && isSubsetOf s other
disjoint (Set m) (Set other) = Map.disjoint m other

union, difference, (\\), intersection :: Ord a => Set a -> Set a -> Set a
union (Set m) (Set other) = Set (Map.union m other)
difference s other = filter (\x -> notMember x other) s
(\\) s other = difference s other
intersection s other = filter (\x -> member x other) s

unions :: (Foldable f, Ord a) => f (Set a) -> Set a
unions sets = listFoldl' union empty (Base.toList sets)

filter :: (a -> Bool) -> Set a -> Set a
filter _ (Set Tip) = Set Tip
filter p (Set (Bin x _ rest)) = case filter p (Set rest) of
  Set kept -> Set (if p x then Bin x Present kept else kept)

partition :: (a -> Bool) -> Set a -> (Set a, Set a)
partition p s = both (filter p s) (filter (\x -> not (p x)) s)

split :: Ord a => a -> Set a -> (Set a, Set a)
split x s = both (filter (< x) s) (filter (> x) s)

map :: Ord b => (a -> b) -> Set a -> Set b
map f s = fromList (Base.map f (toList s))

toList, elems, toAscList, toDescList :: Set a -> [a]
toList (Set m) = keys m
elems s = toList s
toAscList s = toList s
toDescList s = List.reverse (toList s)

foldr, foldr' :: (a -> b -> b) -> b -> Set a -> b
foldr f z s = listFoldr f z (toList s)
foldr' f !z s = listFoldr' f z (toList s)

foldl, foldl' :: (a -> b -> a) -> a -> Set b -> a
foldl f z s = listFoldl f z (toList s)
foldl' f z s = listFoldl' f z (toList s)

lookupMin, lookupMax :: Set a -> Maybe a
lookupMin (Set m) = fmap fst (Map.lookupMin m)
lookupMax (Set m) = fmap fst (Map.lookupMax m)

lookupLT, lookupLE, lookupGT, lookupGE :: Ord a => a -> Set a -> Maybe a
lookupLT x (Set m) = fmap fst (Map.lookupLT x m)
lookupLE x (Set m) = fmap fst (Map.lookupLE x m)
lookupGT x (Set m) = fmap fst (Map.lookupGT x m)
lookupGE x (Set m) = fmap fst (Map.lookupGE x m)

findMin, findMax :: Set a -> a
findMin s = fromMaybe (primCrash "the minimum of an empty set") (lookupMin s)
findMax s = fromMaybe (primCrash "the maximum of an empty set") (lookupMax s)

deleteMin, deleteMax :: Set a -> Set a
deleteMin (Set m) = Set (Map.deleteMin m)
deleteMax (Set m) = Set (Map.deleteMax m)

deleteFindMin, deleteFindMax :: Set a -> (a, Set a)
deleteFindMin !s = (findMin s, deleteMin s)
deleteFindMax !s = (findMax s, deleteMax s)

minView, maxView :: Set a -> Maybe (a, Set a)
minView s = fmap (\x -> (x, deleteMin s)) (lookupMin s)
maxView s = fmap (\x -> (x, deleteMax s)) (lookupMax s)

elemAt :: Int -> Set a -> a
elemAt n s = toList s List.!! n

instance Ord a => Semigroup (Set a) where
  s <> other = union s other

instance Ord a => Monoid (Set a) where
  mempty = empty

instance Foldable Set where
  toList (Set m) = keys m
  foldr f z (Set m) = listFoldr f z (keys m)

-- Data.Map

keysSet :: Map k a -> Set k
keysSet Tip = Set Tip
keysSet (Bin k _ rest) = case keysSet rest of Set others -> Set (Bin k Present others)

fromSet :: (k -> a) -> Set k -> Map k a
fromSet f (Set m) = Map.mapWithKey (\k _ -> f k) m

restrictKeys, withoutKeys :: Ord k => Map k a -> Set k -> Map k a
restrictKeys m (Set chosen) = Map.intersection m chosen
withoutKeys m (Set chosen) = Map.difference m chosen
