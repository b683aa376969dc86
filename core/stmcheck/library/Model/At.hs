-- Optics into containers. Functional dependencies stand for the families `Index` and `IxValue`.
module Model.At where

import Model.Base
import Model.Data (isJust)
import Model.HashMap (HashMap)
import qualified Model.HashMap as HashMap
import Model.Instances ()
import Model.Map (Map)
import qualified Model.Map as Map
import Model.Number ()
import Model.Optic
import Model.Prim
import Model.Set (Set)
import qualified Model.Set as Set

class Ixed m k v | m -> k v where
  ix :: k -> Traversal' m v

class At m k v | m -> k v where
  at :: k -> Lens' m (Maybe v)

class Contains m k | m -> k where
  contains :: k -> Lens' m Bool

class Each s t a b | s -> a, t -> b, s b -> t, t a -> s where
  each :: Traversal s t a b

instance Ord k => Ixed (Map k v) k v where
  ix key k m = maybe (pure m) (\v -> fmap (\w -> Map.insert key w m) (k v)) (Map.lookup key m)

instance Eq k => Ixed (HashMap k v) k v where
  ix key k m = maybe (pure m) (\v -> fmap (\w -> HashMap.insert key w m) (k v)) (HashMap.lookup key m)

instance Ixed [v] Int v where
  ix n k xs = if n < 0 then pure xs else nth k n xs

nth :: Applicative f => (v -> f v) -> Int -> [v] -> f [v]
nth _ _ [] = pure []
nth k n (x : xs) = if n == 0 then fmap (: xs) (k x) else fmap (x :) (nth k (n - 1) xs)

instance Ord k => At (Map k v) k v where
  at key k m = fmap (\new -> Map.alter (\_ -> new) key m) (k (Map.lookup key m))

instance Eq k => At (HashMap k v) k v where
  at key k m = fmap (\new -> HashMap.alter (\_ -> new) key m) (k (HashMap.lookup key m))

instance Ord k => At (Set k) k () where
  at key k = contains key (\isIn -> fmap isJust (k (if isIn then Just () else Nothing)))

instance Ord k => Contains (Set k) k where
  contains key k s = fmap (\isIn -> (if isIn then Set.insert else Set.delete) key s) (k (Set.member key s))

instance Each [a] [b] a b where
  each k t = traverse k t

instance Each (Maybe a) (Maybe b) a b where
  each k t = traverse k t

instance Each (Map key a) (Map key b) a b where
  each k t = traverse k t
