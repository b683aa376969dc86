-- Data.HashMap.Lazy, as a map that needs only `==`: a key is looked for everywhere, and a new one
-- goes last. What shows the order of entries goes through `shuffled`.
module Model.HashMap where

import Model.Base hiding (empty, foldr, map, toList)
import Model.Data (fromMaybe)
import Model.List (drop, take)
import Model.Map (Map(..))
import qualified Model.Map as Map
import Model.MoreList (listFoldl')
import Model.Number ()
import Model.Prim

infixl 9 !

newtype Hashed k = Hashed k deriving (Eq)

instance Eq k => Ord (Hashed k) where
  compare a b = if a == b then EQ else GT

newtype HashMap k v = HashMap (Map (Hashed k) v)

-- Some permutation of a list that has an item for each key. It may depend on all the keys.
shuffled :: [Hashed k] -> [a] -> [a]
shuffled (k : ks) (x : xs) = case shuffled ks xs of
  [] -> [x]
  others -> let n = hashOrder k ks in take n others ++ x : drop n others
shuffled _ xs = xs

hashOrder :: Hashed k -> [Hashed k] -> Int

-- Of two keys that a hand-written Eq takes for equal, either may be kept: it depends on the
-- release, on collisions and on where the values are in memory. The string names the function.
keepsOldKey :: String -> Hashed k -> Hashed k -> Bool

-- Inserts, replaces or deletes.
put, putEitherKey
  :: Eq k => String -> Hashed k -> Maybe v -> Map (Hashed k) v -> Map (Hashed k) v
put operation k new m =
  if primHasPlainOrder k then Map.put k new m else putEitherKey operation k new m
putEitherKey _ !k new Tip = Map.prepend k new Tip
putEitherKey operation k new (Bin key x rest)
  | k == key = case new of
      Nothing -> rest
      Just y -> if keepsOldKey operation key k then Bin key y rest else Bin k y rest
  | otherwise = Bin key x (putEitherKey operation k new rest)

-- The function gives what to put at a key that both have.
unionEitherKey
  :: Eq k => (v -> v -> Maybe v) -> Map (Hashed k) v -> Map (Hashed k) v -> Map (Hashed k) v
unionEitherKey _ Tip other = other
unionEitherKey f (Bin k x rest) other =
  putEitherKey "union" k (maybe (Just x) (f x) (Map.lookup k other)) (unionEitherKey f rest other)

intersectionEitherKey :: Eq k => Map (Hashed k) v -> Map (Hashed k) w -> Map (Hashed k) v
intersectionEitherKey Tip _ = Tip
intersectionEitherKey (Bin k x rest) other =
  let later = intersectionEitherKey rest other
      found = Map.filterWithKey (\key _ -> k == key) other
   in case found of
        Tip -> later
        Bin key _ _ -> if keepsOldKey "intersection" k key then Bin k x later else Bin key x later

-- The argument is not forced.
hasPlainKeys :: Map (Hashed k) v -> Bool
hasPlainKeys m = primHasPlainOrder (fst (Map.findMin m))

unhashed :: Map (Hashed k) v -> [k]
unhashed Tip = []
unhashed (Bin (Hashed k) _ rest) = k : unhashed rest

entries :: Map (Hashed k) v -> [(k, v)]
entries Tip = []
entries (Bin (Hashed k) x rest) = (k, x) : entries rest

empty :: HashMap k v
empty = HashMap Tip

singleton :: k -> v -> HashMap k v
singleton k x = HashMap (Map.singleton (Hashed k) x)

fromList :: Eq k => [(k, v)] -> HashMap k v
fromList pairs = listFoldl (\m (k, x) -> insert k x m) empty pairs

fromListWith :: Eq k => (v -> v -> v) -> [(k, v)] -> HashMap k v
fromListWith f pairs = listFoldl (\m (k, x) -> insertWith f k x m) empty pairs

null :: HashMap k v -> Bool
null (HashMap m) = Map.null m

size :: HashMap k v -> Int
size (HashMap m) = Map.size m

member :: Eq k => k -> HashMap k a -> Bool
member k (HashMap m) = Map.member (Hashed k) m

lookup :: Eq k => k -> HashMap k v -> Maybe v
lookup k (HashMap m) = Map.lookup (Hashed k) m

(!?) :: Eq k => HashMap k v -> k -> Maybe v
(!?) m k = lookup k m

(!) :: Eq k => HashMap k v -> k -> v
(!) (HashMap m) k = m Map.! Hashed k

findWithDefault, lookupDefault :: Eq k => v -> k -> HashMap k v -> v
findWithDefault fallback k m = fromMaybe fallback (lookup k m)
lookupDefault fallback k m = findWithDefault fallback k m

insert :: Eq k => k -> v -> HashMap k v -> HashMap k v
insert k x (HashMap m) = HashMap (put "insert" (Hashed k) (Just x) m)

insertWith :: Eq k => (v -> v -> v) -> k -> v -> HashMap k v -> HashMap k v
insertWith f k x (HashMap m) =
  HashMap (put "insertWith" (Hashed k) (Just (maybe x (f x) (Map.lookup (Hashed k) m))) m)

delete :: Eq k => k -> HashMap k v -> HashMap k v
delete k (HashMap m) = HashMap (Map.delete (Hashed k) m)

adjust :: Eq k => (v -> v) -> k -> HashMap k v -> HashMap k v
adjust f k m = alter (fmap f) k m

update :: Eq k => (a -> Maybe a) -> k -> HashMap k a -> HashMap k a
update f k m = alter (\old -> old >>= f) k m

alter :: Eq k => (Maybe v -> Maybe v) -> k -> HashMap k v -> HashMap k v
alter f k (HashMap m) = HashMap (put "alter" (Hashed k) (f (Map.lookup (Hashed k) m)) m)

alterF :: (Functor f, Eq k) => (Maybe v -> f (Maybe v)) -> k -> HashMap k v -> f (HashMap k v)
alterF f !k (HashMap !m) =
  fmap (\new -> HashMap (put "alterF" (Hashed k) new m)) (f (Map.lookup (Hashed k) m))

union :: Eq k => HashMap k v -> HashMap k v -> HashMap k v
union (HashMap m) (HashMap other)
  | hasPlainKeys m = HashMap (Map.union m other)
  | otherwise = HashMap (unionEitherKey (\x _ -> Just x) m other)

unionWith :: Eq k => (v -> v -> v) -> HashMap k v -> HashMap k v -> HashMap k v
unionWith f (HashMap m) (HashMap other)
  | hasPlainKeys m = HashMap (Map.unionWith f m other)
  | otherwise = HashMap (unionEitherKey (\x y -> Just (f x y)) m other)

unions :: Eq k => [HashMap k v] -> HashMap k v
unions maps = listFoldl' union empty maps

difference, intersection :: Eq k => HashMap k v -> HashMap k w -> HashMap k v
difference (HashMap m) (HashMap other) = HashMap (Map.difference m other)
intersection (HashMap m) (HashMap other)
  | hasPlainKeys m = HashMap (Map.intersection m other)
  | otherwise = HashMap (intersectionEitherKey m other)

isSubmapOf :: (Eq k, Eq v) => HashMap k v -> HashMap k v -> Bool
isSubmapOf (HashMap m) (HashMap other) = Map.isSubmapOf m other

map :: (v1 -> v2) -> HashMap k v1 -> HashMap k v2
map f (HashMap m) = HashMap (Map.map f m)

mapWithKey :: (k -> v1 -> v2) -> HashMap k v1 -> HashMap k v2
mapWithKey f m = mapMaybeWithKey (\k x -> Just (f k x)) m

mapMaybe :: (v1 -> Maybe v2) -> HashMap k v1 -> HashMap k v2
mapMaybe f m = mapMaybeWithKey (\_ x -> f x) m

mapMaybeWithKey :: (k -> v1 -> Maybe v2) -> HashMap k v1 -> HashMap k v2
mapMaybeWithKey f (HashMap m) = HashMap (Map.mapMaybeWithKey (\(Hashed k) x -> f k x) m)

filter :: (v -> Bool) -> HashMap k v -> HashMap k v
filter p (HashMap m) = HashMap (Map.filter p m)

filterWithKey :: (k -> v -> Bool) -> HashMap k v -> HashMap k v
filterWithKey p (HashMap m) = HashMap (Map.filterWithKey (\(Hashed k) x -> p k x) m)

toList :: HashMap k v -> [(k, v)]
toList (HashMap m) = shuffled (Map.keys m) (entries m)

keys :: HashMap k v -> [k]
keys (HashMap m) = shuffled (Map.keys m) (unhashed m)

elems :: HashMap k v -> [v]
elems (HashMap m) = shuffled (Map.keys m) (Map.elems m)

foldr :: (v -> a -> a) -> a -> HashMap k v -> a
foldr f z m = listFoldr f z (elems m)

foldl' :: (a -> v -> a) -> a -> HashMap k v -> a
foldl' f z m = listFoldl' f z (elems m)

foldrWithKey :: (k -> v -> a -> a) -> a -> HashMap k v -> a
foldrWithKey f z m = listFoldr (\(k, x) rest -> f k x rest) z (toList m)

foldlWithKey' :: (a -> k -> v -> a) -> a -> HashMap k v -> a
foldlWithKey' f z m = listFoldl' (\before (k, x) -> f before k x) z (toList m)

traverseWithKey :: Applicative f => (k -> v1 -> f v2) -> HashMap k v1 -> f (HashMap k v2)
traverseWithKey f m =
  let entry (k, x) = fmap (\y -> (k, y)) (f k x)
      add (k, y) rest = Bin (Hashed k) y rest
   in fmap (\pairs -> HashMap (listFoldr add Tip pairs)) (traverse entry (toList m))

instance (Eq k, Eq v) => Eq (HashMap k v) where
  m == other = size m == size other && isSubmapOf m other

instance Ord (HashMap k v)

instance Eq k => Semigroup (HashMap k v) where
  m <> other = union m other

instance Eq k => Monoid (HashMap k v) where
  mempty = empty

instance Functor (HashMap k) where
  fmap f m = map f m

instance Foldable (HashMap k) where
  toList m = elems m

instance Traversable (HashMap k) where
  traverse f m = traverseWithKey (\_ x -> f x) m
