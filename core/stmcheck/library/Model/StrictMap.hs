-- Where Data.Map.Strict differs from Data.Map.Lazy: it forces each value that it stores.
module Model.StrictMap where

import Model.Base hiding (map)
import Model.Map (Map(..), both, kept, lookup, put, unionBy)
import qualified Model.Map as Lazy
import Model.MoreList (listFoldl')
import Model.Prim
import Model.Set (Set(..))

forced :: Maybe a -> Maybe a
forced Nothing = Nothing
forced (Just !x) = Just x

singleton :: k -> a -> Map k a
singleton k !x = Bin k x Tip

fromList :: Ord k => [(k, a)] -> Map k a
fromList pairs = listFoldl (\m (k, x) -> insert k x m) Tip pairs

fromListWith :: Ord k => (a -> a -> a) -> [(k, a)] -> Map k a
fromListWith f pairs = listFoldl (\m (k, x) -> insertWith f k x m) Tip pairs

fromSet :: (k -> a) -> Set k -> Map k a
fromSet f (Set m) = mapWithKey (\k _ -> f k) m

insert :: Ord k => k -> a -> Map k a -> Map k a
insert k !x m = put k (Just x) m

insertWith :: Ord k => (a -> a -> a) -> k -> a -> Map k a -> Map k a
insertWith f k x m = insert k (maybe x (f x) (lookup k m)) m

insertWithKey :: Ord k => (k -> a -> a -> a) -> k -> a -> Map k a -> Map k a
insertWithKey f k x m = insertWith (f k) k x m

insertLookupWithKey :: Ord k => (k -> a -> a -> a) -> k -> a -> Map k a -> (Maybe a, Map k a)
insertLookupWithKey f k x m = both (lookup k m) (insertWith (f k) k x m)

adjust :: Ord k => (a -> a) -> k -> Map k a -> Map k a
adjust f k m = alter (fmap f) k m

adjustWithKey :: Ord k => (k -> a -> a) -> k -> Map k a -> Map k a
adjustWithKey f k m = adjust (f (kept k m)) k m

update :: Ord k => (a -> Maybe a) -> k -> Map k a -> Map k a
update f k m = alter (\old -> old >>= f) k m

updateWithKey :: Ord k => (k -> a -> Maybe a) -> k -> Map k a -> Map k a
updateWithKey f k m = update (f (kept k m)) k m

updateLookupWithKey :: Ord k => (k -> a -> Maybe a) -> k -> Map k a -> (Maybe a, Map k a)
updateLookupWithKey f k m = Lazy.updateLookupWithKey (\key x -> forced (f key x)) k m

alter :: Ord k => (Maybe a -> Maybe a) -> k -> Map k a -> Map k a
alter f k m = let !new = forced (f (lookup k m)) in put (kept k m) new m

alterF :: (Ord k, Functor f) => (Maybe a -> f (Maybe a)) -> k -> Map k a -> f (Map k a)
alterF f k m = Lazy.alterF (\old -> fmap forced (f old)) k m

unionWith :: Ord k => (a -> a -> a) -> Map k a -> Map k a -> Map k a
unionWith f m other = unionBy (\_ x y -> Just $! f x y) m other

unionWithKey :: Ord k => (k -> a -> a -> a) -> Map k a -> Map k a -> Map k a
unionWithKey f m other = unionBy (\k x y -> Just $! f k x y) m other

unionsWith :: (Foldable f, Ord k) => (a -> a -> a) -> f (Map k a) -> Map k a
unionsWith f maps = listFoldl' (unionWith f) Tip (toList maps)

differenceWith :: Ord k => (a -> b -> Maybe a) -> Map k a -> Map k b -> Map k a
differenceWith f m other = Lazy.differenceWith (\x y -> forced (f x y)) m other

intersectionWith :: Ord k => (a -> b -> c) -> Map k a -> Map k b -> Map k c
intersectionWith f m other = mapMaybeWithKey (\k x -> fmap (f x) (lookup k other)) m

map :: (a -> b) -> Map k a -> Map k b
map _ Tip = Tip
map f (Bin k x rest) = let !y = f x in Bin k y (map f rest)

mapWithKey :: (k -> a -> b) -> Map k a -> Map k b
mapWithKey f m = mapMaybeWithKey (\k x -> Just (f k x)) m

mapMaybe :: (a -> Maybe b) -> Map k a -> Map k b
mapMaybe f m = mapMaybeWithKey (\_ x -> f x) m

mapMaybeWithKey :: (k -> a -> Maybe b) -> Map k a -> Map k b
mapMaybeWithKey f m = Lazy.mapMaybeWithKey (\k x -> forced (f k x)) m

traverseWithKey :: Applicative t => (k -> a -> t b) -> Map k a -> t (Map k b)
traverseWithKey f m = fmap (map id) (Lazy.traverseWithKey f m)
