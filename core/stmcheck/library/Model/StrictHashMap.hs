-- Where Data.HashMap.Strict differs from Data.HashMap.Lazy: it forces each value that it stores.
module Model.StrictHashMap where

import Model.Base hiding (empty, map)
import Model.HashMap (HashMap(..), Hashed(..), empty, hasPlainKeys, lookup, unionEitherKey)
import qualified Model.HashMap as Lazy
import Model.Map (put)
import Model.Prim
import Model.StrictMap (forced)
import qualified Model.StrictMap as Map

singleton :: k -> v -> HashMap k v
singleton k !x = Lazy.singleton k x

fromList :: Eq k => [(k, v)] -> HashMap k v
fromList pairs = listFoldl (\m (k, x) -> insert k x m) empty pairs

fromListWith :: Eq k => (v -> v -> v) -> [(k, v)] -> HashMap k v
fromListWith f pairs = listFoldl (\m (k, x) -> insertWith f k x m) empty pairs

insert :: Eq k => k -> v -> HashMap k v -> HashMap k v
insert k !x m = Lazy.insert k x m

insertWith :: Eq k => (v -> v -> v) -> k -> v -> HashMap k v -> HashMap k v
insertWith f k x (HashMap m) = HashMap (Map.insertWith f (Hashed k) x m)

-- Like `insertWith`, and unlike the others, it always stores the key that it is given.
adjust :: Eq k => (v -> v) -> k -> HashMap k v -> HashMap k v
adjust f k (HashMap m) =
  let !new = forced (fmap f (lookup k (HashMap m))) in HashMap (put (Hashed k) new m)

update :: Eq k => (a -> Maybe a) -> k -> HashMap k a -> HashMap k a
update f k m = alter (\old -> old >>= f) k m

alter :: Eq k => (Maybe v -> Maybe v) -> k -> HashMap k v -> HashMap k v
alter f k m = let !new = forced (f (lookup k m)) in Lazy.alter (\_ -> new) k m

alterF :: (Functor f, Eq k) => (Maybe v -> f (Maybe v)) -> k -> HashMap k v -> f (HashMap k v)
alterF f k m = Lazy.alterF (\old -> fmap forced (f old)) k m

unionWith :: Eq k => (v -> v -> v) -> HashMap k v -> HashMap k v -> HashMap k v
unionWith f (HashMap m) (HashMap other)
  | hasPlainKeys m = HashMap (Map.unionWith f m other)
  | otherwise = HashMap (unionEitherKey (\x y -> Just $! f x y) m other)

map :: (v1 -> v2) -> HashMap k v1 -> HashMap k v2
map f (HashMap m) = HashMap (Map.map f m)

mapWithKey :: (k -> v1 -> v2) -> HashMap k v1 -> HashMap k v2
mapWithKey f m = mapMaybeWithKey (\k x -> Just (f k x)) m

mapMaybe :: (v1 -> Maybe v2) -> HashMap k v1 -> HashMap k v2
mapMaybe f m = mapMaybeWithKey (\_ x -> f x) m

mapMaybeWithKey :: (k -> v1 -> Maybe v2) -> HashMap k v1 -> HashMap k v2
mapMaybeWithKey f m = Lazy.mapMaybeWithKey (\k x -> forced (f k x)) m

traverseWithKey :: Applicative f => (k -> v1 -> f v2) -> HashMap k v1 -> f (HashMap k v2)
traverseWithKey f m = fmap (map id) (Lazy.traverseWithKey f m)
