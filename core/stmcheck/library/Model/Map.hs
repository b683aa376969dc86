-- Data.Map.Lazy, as an association list whose keys strictly ascend. See Note [Valid maps].
module Model.Map where

import Model.Base hiding (empty, foldr, map, toList)
import qualified Model.Base as Base
import Model.Data (fromMaybe, isJust, isNothing)
import Model.Instances ()
import Model.List (listAll)
import qualified Model.List as List
import Model.MoreList (listFoldl', listFoldr')
import Model.Number ()
import Model.Prim

infixl 9 !, !?, \\

data Map k a = Tip | Bin !k a !(Map k a) deriving (Eq, Ord)

-- The recursive core

lookup :: Ord k => k -> Map k a -> Maybe a
lookup !_ Tip = Nothing
lookup k (Bin key x rest) = case compare k key of
  LT -> Nothing
  EQ -> Just x
  GT -> lookup k rest

-- Inserts, replaces or deletes.
put :: Ord k => k -> Maybe a -> Map k a -> Map k a
put !k new Tip = prepend k new Tip
put k new (Bin key x rest) = case compare k key of
  LT -> prepend k new (Bin key x rest)
  EQ -> prepend k new rest
  GT -> Bin key x (put k new rest)

-- The key that the map already has for this one, which a hand-written Ord may let differ from it.
kept :: Ord k => k -> Map k a -> k
kept k m = if primHasPlainOrder k then k else storedKey k m

storedKey :: Ord k => k -> Map k a -> k
storedKey !k Tip = k
storedKey k (Bin key _ rest) = case compare k key of
  LT -> k
  EQ -> key
  GT -> storedKey k rest

prepend :: k -> Maybe a -> Map k a -> Map k a
prepend _ Nothing rest = rest
prepend k (Just x) rest = Bin k x rest

size :: Map k a -> Int
size Tip = 0
size (Bin _ _ rest) = 1 + size rest

toList :: Map k a -> [(k, a)]
toList Tip = []
toList (Bin k x rest) = (k, x) : toList rest

keys :: Map k a -> [k]
keys Tip = []
keys (Bin k _ rest) = k : keys rest

elems :: Map k a -> [a]
elems Tip = []
elems (Bin _ x rest) = x : elems rest

map :: (a -> b) -> Map k a -> Map k b
map _ Tip = Tip
map f (Bin k x rest) = Bin k (f x) (map f rest)

filter :: (a -> Bool) -> Map k a -> Map k a
filter _ Tip = Tip
filter p (Bin k x rest) = if p x then Bin k x (filter p rest) else filter p rest

mapMaybeWithKey :: (k -> a -> Maybe b) -> Map k a -> Map k b
mapMaybeWithKey _ Tip = Tip
mapMaybeWithKey f (Bin k x rest) = prepend k (f k x) (mapMaybeWithKey f rest)

union :: Ord k => Map k a -> Map k a -> Map k a
union Tip other = other
union (Bin k x rest) other = put k (Just x) (union rest other)

-- The function gives what to put at a key that both have.
unionBy :: Ord k => (k -> a -> a -> Maybe a) -> Map k a -> Map k a -> Map k a
unionBy _ Tip other = other
unionBy f (Bin k x rest) other =
  put k (maybe (Just x) (f k x) (lookup k other)) (unionBy f rest other)

lookupMax :: Map k a -> Maybe (k, a)
lookupMax Tip = Nothing
lookupMax (Bin k x rest) = case rest of { Tip -> Just (k, x); _ -> lookupMax rest }

deleteMax :: Map k a -> Map k a
deleteMax Tip = Tip
deleteMax (Bin k x rest) = case rest of { Tip -> Tip; _ -> Bin k x (deleteMax rest) }

withElems :: Map k a -> [b] -> Map k b
withElems (Bin k _ rest) (x : xs) = Bin k x (withElems rest xs)
withElems _ _ = Tip

-- Queries

null :: Map k a -> Bool
null Tip = True
null _ = False

member, notMember :: Ord k => k -> Map k a -> Bool
member k m = isJust (lookup k m)
notMember k m = isNothing (lookup k m)

findWithDefault :: Ord k => a -> k -> Map k a -> a
findWithDefault fallback k m = fromMaybe fallback (lookup k m)

(!) :: Ord k => Map k a -> k -> a
(!) m k = fromMaybe (primCrash "a `!` with a key that is not in the map") (lookup k m)

(!?) :: Ord k => Map k a -> k -> Maybe a
(!?) m k = lookup k m

lookupLT, lookupLE, lookupGT, lookupGE :: Ord k => k -> Map k v -> Maybe (k, v)
lookupLT !k m = lookupMax (filterWithKey (\key _ -> key < k) m)
lookupLE !k m = lookupMax (filterWithKey (\key _ -> key <= k) m)
lookupGT !k m = lookupMin (filterWithKey (\key _ -> key > k) m)
lookupGE !k m = lookupMin (filterWithKey (\key _ -> key >= k) m)

isSubmapOf :: (Ord k, Eq a) => Map k a -> Map k a -> Bool
isSubmapOf m other = isSubmapOfBy (==) m other

isSubmapOfBy :: Ord k => (a -> b -> Bool) -> Map k a -> Map k b -> Bool
isSubmapOfBy f m !other = listAll (\(k, x) -> maybe False (f x) (lookup k other)) (toList m)

disjoint :: Ord k => Map k a -> Map k b -> Bool
disjoint m other = listAll (\k -> notMember k other) (keys m)

-- Construction

empty :: Map k a
empty = Tip

singleton :: k -> a -> Map k a
singleton k x = Bin k x Tip

fromList :: Ord k => [(k, a)] -> Map k a
fromList pairs = listFoldl (\m (k, x) -> insert k x m) Tip pairs

fromListWith :: Ord k => (a -> a -> a) -> [(k, a)] -> Map k a
fromListWith f pairs = listFoldl (\m (k, x) -> insertWith f k x m) Tip pairs

-- One key

insert :: Ord k => k -> a -> Map k a -> Map k a
insert k x m = put k (Just x) m

insertWith :: Ord k => (a -> a -> a) -> k -> a -> Map k a -> Map k a
insertWith f k x m = put k (Just (maybe x (f x) (lookup k m))) m

insertWithKey :: Ord k => (k -> a -> a -> a) -> k -> a -> Map k a -> Map k a
insertWithKey f k x m = insertWith (f k) k x m

insertLookupWithKey :: Ord k => (k -> a -> a -> a) -> k -> a -> Map k a -> (Maybe a, Map k a)
insertLookupWithKey f k x m = both (lookup k m) (insertWith (f k) k x m)

delete :: Ord k => k -> Map k a -> Map k a
delete k m = put k Nothing m

adjust :: Ord k => (a -> a) -> k -> Map k a -> Map k a
adjust f k m = put (kept k m) (fmap f (lookup k m)) m

adjustWithKey :: Ord k => (k -> a -> a) -> k -> Map k a -> Map k a
adjustWithKey f k m = adjust (f (kept k m)) k m

update :: Ord k => (a -> Maybe a) -> k -> Map k a -> Map k a
update f k m = put (kept k m) (lookup k m >>= f) m

updateWithKey :: Ord k => (k -> a -> Maybe a) -> k -> Map k a -> Map k a
updateWithKey f k m = update (f (kept k m)) k m

updateLookupWithKey :: Ord k => (k -> a -> Maybe a) -> k -> Map k a -> (Maybe a, Map k a)
updateLookupWithKey f k m =
  let old = lookup k m
      new = old >>= f (kept k m)
   in both (new <|> old) (put (kept k m) new m)

alter :: Ord k => (Maybe a -> Maybe a) -> k -> Map k a -> Map k a
alter f k m = put (kept k m) (f (lookup k m)) m

alterF :: (Ord k, Functor f) => (Maybe a -> f (Maybe a)) -> k -> Map k a -> f (Map k a)
alterF f !k !m = fmap (\new -> put (kept k m) new m) (f (lookup k m))

both :: a -> b -> (a, b)
both !a !b = (a, b)

-- Two maps

unionWith :: Ord k => (a -> a -> a) -> Map k a -> Map k a -> Map k a
unionWith f m other = unionBy (\_ x y -> Just (f x y)) m other

unionWithKey :: Ord k => (k -> a -> a -> a) -> Map k a -> Map k a -> Map k a
unionWithKey f m other = unionBy (\k x y -> Just (f k x y)) m other

unions :: (Foldable f, Ord k) => f (Map k a) -> Map k a
unions maps = listFoldl' union Tip (Base.toList maps)

unionsWith :: (Foldable f, Ord k) => (a -> a -> a) -> f (Map k a) -> Map k a
unionsWith f maps = listFoldl' (unionWith f) Tip (Base.toList maps)

difference, (\\), intersection :: Ord k => Map k a -> Map k b -> Map k a
difference m other = filterWithKey (\k _ -> notMember k other) m
(\\) m other = difference m other
intersection m other = filterWithKey (\k _ -> member k other) m

differenceWith :: Ord k => (a -> b -> Maybe a) -> Map k a -> Map k b -> Map k a
differenceWith f m !other = mapMaybeWithKey (\k x -> maybe (Just x) (f x) (lookup k other)) m

intersectionWith :: Ord k => (a -> b -> c) -> Map k a -> Map k b -> Map k c
intersectionWith f m other = mapMaybeWithKey (\k x -> fmap (f x) (lookup k other)) m

-- Every entry

mapWithKey :: (k -> a -> b) -> Map k a -> Map k b
mapWithKey f m = mapMaybeWithKey (\k x -> Just (f k x)) m

mapMaybe :: (a -> Maybe b) -> Map k a -> Map k b
mapMaybe f m = mapMaybeWithKey (\_ x -> f x) m

mapKeys :: Ord k2 => (k1 -> k2) -> Map k1 a -> Map k2 a
mapKeys f m = fromList (Base.map (\(k, x) -> (f k, x)) (toList m))

filterWithKey :: (k -> a -> Bool) -> Map k a -> Map k a
filterWithKey p m = mapMaybeWithKey (\k x -> if p k x then Just x else Nothing) m

partition :: (a -> Bool) -> Map k a -> (Map k a, Map k a)
partition p m = both (filter p m) (filter (\x -> not (p x)) m)

partitionWithKey :: (k -> a -> Bool) -> Map k a -> (Map k a, Map k a)
partitionWithKey p m = both (filterWithKey p m) (filterWithKey (\k x -> not (p k x)) m)

split :: Ord k => k -> Map k a -> (Map k a, Map k a)
split !k m = both (filterWithKey (\key _ -> key < k) m) (filterWithKey (\key _ -> key > k) m)

splitLookup :: Ord k => k -> Map k a -> (Map k a, Maybe a, Map k a)
splitLookup k m = case split k m of (below, above) -> (below, lookup k m, above)

traverseWithKey :: Applicative t => (k -> a -> t b) -> Map k a -> t (Map k b)
traverseWithKey f m = fmap (withElems m) (traverse (\(k, x) -> f k x) (toList m))

assocs, toAscList, toDescList :: Map k a -> [(k, a)]
assocs m = toList m
toAscList m = toList m
toDescList m = List.reverse (toList m)

foldr, foldr' :: (a -> b -> b) -> b -> Map k a -> b
foldr f z m = listFoldr f z (elems m)
foldr' f !z m = listFoldr' f z (elems m)

foldl, foldl' :: (a -> b -> a) -> a -> Map k b -> a
foldl f z m = listFoldl f z (elems m)
foldl' f z m = listFoldl' f z (elems m)

foldrWithKey, foldrWithKey' :: (k -> a -> b -> b) -> b -> Map k a -> b
foldrWithKey f z m = listFoldr (\(k, x) rest -> f k x rest) z (toList m)
foldrWithKey' f !z m = listFoldr' (\(k, x) rest -> f k x rest) z (toList m)

foldlWithKey, foldlWithKey' :: (a -> k -> b -> a) -> a -> Map k b -> a
foldlWithKey f z m = listFoldl (\before (k, x) -> f before k x) z (toList m)
foldlWithKey' f z m = listFoldl' (\before (k, x) -> f before k x) z (toList m)

foldMapWithKey :: Monoid m => (k -> a -> m) -> Map k a -> m
foldMapWithKey f m = listFoldMap (\(k, x) -> f k x) (toList m)

-- The ends

lookupMin :: Map k a -> Maybe (k, a)
lookupMin Tip = Nothing
lookupMin (Bin k x _) = Just (k, x)

deleteMin :: Map k a -> Map k a
deleteMin Tip = Tip
deleteMin (Bin _ _ rest) = rest

findMin, findMax :: Map k a -> (k, a)
findMin m = fromMaybe (primCrash "the minimum of an empty map") (lookupMin m)
findMax m = fromMaybe (primCrash "the maximum of an empty map") (lookupMax m)

deleteFindMin, deleteFindMax :: Map k a -> ((k, a), Map k a)
deleteFindMin !m = (findMin m, deleteMin m)
deleteFindMax !m = (findMax m, deleteMax m)

minViewWithKey, maxViewWithKey :: Map k a -> Maybe ((k, a), Map k a)
minViewWithKey m = fmap (\entry -> (entry, deleteMin m)) (lookupMin m)
maxViewWithKey m = fmap (\entry -> (entry, deleteMax m)) (lookupMax m)

minView, maxView :: Map k a -> Maybe (a, Map k a)
minView m = fmap (\(_, x) -> (x, deleteMin m)) (lookupMin m)
maxView m = fmap (\(_, x) -> (x, deleteMax m)) (lookupMax m)

elemAt :: Int -> Map k a -> (k, a)
elemAt n m = toList m List.!! n

instance Ord k => Semigroup (Map k a) where
  m <> other = union m other

instance Ord k => Monoid (Map k a) where
  mempty = Tip

instance Functor (Map k) where
  fmap f m = map f m

instance Foldable (Map k) where
  toList m = elems m
  foldr f z m = listFoldr f z (elems m)

instance Traversable (Map k) where
  traverse f m = fmap (withElems m) (traverse f (elems m))
