-- The sequences, sets and maps of mono-traversable. Functional dependencies stand for its families.
module Model.Classy where

import Model.Base hiding ((++))
import qualified Model.Base as Base
import qualified Model.Data as List
import Model.HashMap (HashMap)
import qualified Model.HashMap as HashMap
import Model.HashSet (HashSet)
import qualified Model.HashSet as HashSet
import Model.Instances ()
import qualified Model.List as List
import Model.Map (Map)
import qualified Model.Map as Map
import qualified Model.Monad as List
import Model.Monomorphic (Container)
import qualified Model.Monomorphic as Container
import qualified Model.MoreList as List
import Model.Prim
import Model.Sequence (Seq)
import qualified Model.Sequence as Seq
import Model.Set (Set)
import qualified Model.Set as Set
import qualified Model.StrictHashMap as StrictHashMap
import qualified Model.StrictMap as StrictMap
import Model.StrictText (Text)
import qualified Model.StrictText as Text

infixr 5 ++

(++) :: Monoid m => m -> m -> m
(++) a b = mappend a b

orElseSTM :: STM a -> STM a -> STM a
orElseSTM m n = primOrElse m n

class Sequential s a | s -> a where
  pack :: [a] -> s
  unpack :: s -> [a]

instance Sequential [a] a where { pack xs = xs; unpack xs = xs }
instance Sequential (Seq a) a where { pack xs = Seq.fromList xs; unpack s = toList s }
instance Sequential Text Char where { pack xs = Text.pack xs; unpack s = Text.unpack s }

fromList :: Sequential s a => [a] -> s
fromList xs = pack xs

singleton :: Sequential s a => a -> s
singleton x = pack [x]

replicate :: Sequential s a => Int -> a -> s
replicate n x = pack (List.replicate n x)

replicateM :: (Sequential s a, Monad m) => Int -> m a -> m s
replicateM n action = fmap pack (List.replicateM n action)

cons :: Sequential s a => a -> s -> s
cons x s = pack (x : unpack s)

snoc :: Sequential s a => s -> a -> s
snoc s x = pack (unpack s Base.++ [x])

uncons :: Sequential s a => s -> Maybe (a, s)
uncons s = case unpack s of { [] -> Nothing; x : xs -> Just (x, pack xs) }

reverse :: Sequential s a => s -> s
reverse s = pack (List.reverse (unpack s))

take, drop :: Sequential s a => Int -> s -> s
take n s = pack (List.take n (unpack s))
drop n s = pack (List.drop n (unpack s))

filter, takeWhile, dropWhile :: Sequential s a => (a -> Bool) -> s -> s
filter p s = pack (List.filter p (unpack s))
takeWhile p s = pack (List.takeWhile p (unpack s))
dropWhile p s = pack (List.dropWhile p (unpack s))

splitAt :: Sequential s a => Int -> s -> (s, s)
splitAt n s = both (List.splitAt n (unpack s))

partition, span, break :: Sequential s a => (a -> Bool) -> s -> (s, s)
partition p s = both (List.partition p (unpack s))
span p s = both (List.span p (unpack s))
break p s = both (List.break p (unpack s))

both :: Sequential s a => ([a], [a]) -> (s, s)
both (xs, ys) = (pack xs, pack ys)

delete :: (Sequential s a, Eq a) => a -> s -> s
delete x s = pack (List.delete x (unpack s))

catMaybes :: (Sequential (f (Maybe a)) (Maybe a), Sequential (f a) a) => f (Maybe a) -> f a
catMaybes s = pack (List.catMaybes (unpack s))

headMay :: Container t a => t -> Maybe a
headMay t = Container.safeHead t

class Keyed c k | c -> k where
  member :: k -> c -> Bool
  union, difference, intersection :: c -> c -> c
  keys :: c -> [k]

notMember :: Keyed c k => k -> c -> Bool
notMember key c = not (member key c)

class IsSet s a | s -> a where
  insertSet, deleteSet :: a -> s -> s
  setFromList :: [a] -> s

singletonSet :: IsSet s a => a -> s
singletonSet x = setFromList [x]

setToList :: Container s a => s -> [a]
setToList s = Container.toList s

class Associative m k v | m -> k v where
  lookup :: k -> m -> Maybe v

instance Eq k => Associative [(k, v)] k v where lookup = List.lookup
instance Ord k => Associative (Map k v) k v where lookup = Map.lookup
instance Eq k => Associative (HashMap k v) k v where lookup = HashMap.lookup

class IsMap m k v | m -> k v where
  insertMap :: k -> v -> m -> m
  deleteMap :: k -> m -> m
  insertWith :: (v -> v -> v) -> k -> v -> m -> m
  adjustMap :: (v -> v) -> k -> m -> m
  alterMap :: (Maybe v -> Maybe v) -> k -> m -> m
  mapFromList :: [(k, v)] -> m
  mapToList :: m -> [(k, v)]

findWithDefault :: Associative m k v => v -> k -> m -> v
findWithDefault fallback key m = List.fromMaybe fallback (lookup key m)

singletonMap :: IsMap m k v => k -> v -> m
singletonMap key v = mapFromList [(key, v)]

instance Ord k => Keyed (Set k) k where
  member = Set.member
  union = Set.union
  difference = Set.difference
  intersection = Set.intersection
  keys = Set.toList

instance Ord k => IsSet (Set k) k where
  insertSet = Set.insert
  deleteSet = Set.delete
  setFromList = Set.fromList

instance Eq k => Keyed (HashSet k) k where
  member = HashSet.member
  union = HashSet.union
  difference = HashSet.difference
  intersection = HashSet.intersection
  keys = HashSet.toList

instance Eq k => IsSet (HashSet k) k where
  insertSet = HashSet.insert
  deleteSet = HashSet.delete
  setFromList = HashSet.fromList

instance Ord k => Keyed (Map k v) k where
  member = Map.member
  union = Map.union
  difference = Map.difference
  intersection = Map.intersection
  keys = Map.keys

instance Ord k => IsMap (Map k v) k v where
  insertMap = StrictMap.insert
  deleteMap = Map.delete
  insertWith = StrictMap.insertWith
  adjustMap = StrictMap.adjust
  alterMap = StrictMap.alter
  mapFromList = StrictMap.fromList
  mapToList = Map.toList

instance Eq k => Keyed (HashMap k v) k where
  member = HashMap.member
  union = HashMap.union
  difference = HashMap.difference
  intersection = HashMap.intersection
  keys = HashMap.keys

instance Eq k => IsMap (HashMap k v) k v where
  insertMap = StrictHashMap.insert
  deleteMap = HashMap.delete
  insertWith = StrictHashMap.insertWith
  adjustMap = StrictHashMap.adjust
  alterMap = StrictHashMap.alter
  mapFromList = StrictHashMap.fromList
  mapToList = HashMap.toList
