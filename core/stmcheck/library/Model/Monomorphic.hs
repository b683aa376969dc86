-- The folds of universum and mono-traversable, which also take text and bytes. A functional
-- dependency stands for the family `Element`. No facade exports a class of this module.
module Model.Monomorphic where

import Model.Base hiding (concatMap, foldMap, foldr, toList)
import qualified Model.Base as Base
import Model.ByteString (ByteString)
import qualified Model.ByteString as Bytes
import Model.HashMap (HashMap)
import qualified Model.HashMap as HashMap
import Model.HashSet (HashSet)
import qualified Model.HashSet as HashSet
import Model.Instances ()
import qualified Model.List as List
import Model.Map (Map)
import qualified Model.Map as Map
import qualified Model.Monad as List
import qualified Model.MoreList as List
import Model.NonEmpty (NonEmpty(..))
import qualified Model.NonEmpty as NonEmpty
import Model.Number ()
import Model.Prim
import Model.Sequence (Seq)
import qualified Model.Sequence as Seq
import Model.Set (Set)
import qualified Model.Set as Set
import Model.StrictText (Text)
import qualified Model.StrictText as Text

class Container t a | t -> a where
  toList :: t -> [a]

instance Container [a] a where toList t = t
instance Container (Maybe a) a where toList t = Base.toList t
instance Container (NonEmpty a) a where toList t = Base.toList t
instance Container (Seq a) a where toList t = Base.toList t
instance Container (Set a) a where toList t = Base.toList t
instance Container (HashSet a) a where toList t = Base.toList t
instance Container (Map k a) a where toList t = Base.toList t
instance Container (HashMap k a) a where toList t = Base.toList t
instance Container Text Char where toList t = Text.unpack t
instance Container ByteString Word8 where toList t = Bytes.unpack t

-- `IsList` of base and `One` of relude and universum. The maps are built lazily.
class Listed t a | t -> a where
  fromList :: [a] -> t

instance Listed [a] a where fromList xs = xs
instance Listed (NonEmpty a) a where fromList xs = NonEmpty.fromList xs
instance Listed (Seq a) a where fromList xs = Seq.fromList xs
instance Ord a => Listed (Set a) a where fromList xs = Set.fromList xs
instance Eq a => Listed (HashSet a) a where fromList xs = HashSet.fromList xs
instance Ord k => Listed (Map k v) (k, v) where fromList xs = Map.fromList xs
instance Eq k => Listed (HashMap k v) (k, v) where fromList xs = HashMap.fromList xs

one :: Listed t a => a -> t
one x = fromList [x]

null :: Container t a => t -> Bool
null t = List.null (toList t)

length :: Container t a => t -> Int
length t = List.length (toList t)

sum, product :: (Container t a, Num a) => t -> a
sum t = List.sum (toList t)
product t = List.product (toList t)

elem, notElem :: (Container t a, Eq a) => a -> t -> Bool
elem x t = List.elem x (toList t)
notElem x t = not (elem x t)

all, any :: Container t a => (a -> Bool) -> t -> Bool
all p t = List.all p (toList t)
any p t = List.any p (toList t)

and, or :: Container t Bool => t -> Bool
and t = List.and (toList t)
or t = List.or (toList t)

find :: Container t a => (a -> Bool) -> t -> Maybe a
find p t = List.find p (toList t)

safeHead :: Container t a => t -> Maybe a
safeHead t = find (\_ -> True) t

foldr :: Container t a => (a -> b -> b) -> b -> t -> b
foldr f z t = Base.foldr f z (toList t)

foldl, foldl' :: Container t a => (b -> a -> b) -> b -> t -> b
foldl f z t = List.foldl f z (toList t)
foldl' f z t = List.foldl' f z (toList t)

foldMap, concatMap :: (Container t a, Monoid m) => (a -> m) -> t -> m
foldMap f t = Base.foldMap f (toList t)
concatMap f t = foldMap f t

fold :: (Container t a, Monoid a) => t -> a
fold t = foldMap id t

foldM :: (Container t a, Monad m) => (b -> a -> m b) -> b -> t -> m b
foldM f z t = List.foldM f z (toList t)

traverse_, mapM_ :: (Container t a, Applicative f) => (a -> f b) -> t -> f ()
traverse_ f t = List.traverse_ f (toList t)
mapM_ f t = traverse_ f t

for_, forM_ :: (Container t a, Applicative f) => t -> (a -> f b) -> f ()
for_ t f = traverse_ f t
forM_ t f = traverse_ f t

sequence_, sequenceA_ :: (Container t (f a), Applicative f) => t -> f ()
sequence_ t = traverse_ id t
sequenceA_ t = traverse_ id t

asum :: (Container t (f a), Alternative f) => t -> f a
asum t = List.asum (toList t)
