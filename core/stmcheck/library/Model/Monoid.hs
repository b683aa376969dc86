-- The wrappers of Data.Monoid.
module Model.Monoid where

import Model.Base
import Model.Instances ()
import Model.Number ()
import Model.Prim

newtype Sum a = Sum { getSum :: a } deriving (Eq, Ord, Num)
newtype Product a = Product { getProduct :: a } deriving (Eq, Ord, Num)
newtype All = All { getAll :: Bool } deriving (Eq, Ord)
newtype Any = Any { getAny :: Bool } deriving (Eq, Ord)
newtype First a = First { getFirst :: Maybe a } deriving (Eq, Ord)
newtype Last a = Last { getLast :: Maybe a } deriving (Eq, Ord)
newtype Endo a = Endo { appEndo :: a -> a }
newtype Alt f a = Alt { getAlt :: f a }
  deriving newtype (Functor, Applicative, Monad, Alternative, MonadPlus)
newtype Ap f a = Ap { getAp :: f a }
  deriving newtype (Functor, Applicative, Monad, MonadFail, Alternative, MonadPlus)

instance Alternative f => Semigroup (Alt f a) where
  Alt x <> Alt y = Alt (x <|> y)

instance Alternative f => Monoid (Alt f a) where
  mempty = Alt empty

instance (Applicative f, Semigroup a) => Semigroup (Ap f a) where
  Ap x <> Ap y = Ap (liftA2 (<>) x y)

instance (Applicative f, Monoid a) => Monoid (Ap f a) where
  mempty = Ap (pure mempty)

instance Num a => Semigroup (Sum a) where
  Sum x <> Sum y = Sum (x + y)

instance Num a => Monoid (Sum a) where
  mempty = Sum 0

instance Num a => Semigroup (Product a) where
  Product x <> Product y = Product (x * y)

instance Num a => Monoid (Product a) where
  mempty = Product 1

instance Semigroup All where
  All x <> All y = All (x && y)

instance Monoid All where
  mempty = All True

instance Semigroup Any where
  Any x <> Any y = Any (x || y)

instance Monoid Any where
  mempty = Any False

instance Semigroup (First a) where
  First x <> First y = First (x <|> y)

instance Monoid (First a) where
  mempty = First Nothing

instance Semigroup (Last a) where
  Last x <> Last y = Last (y <|> x)

instance Monoid (Last a) where
  mempty = Last Nothing

instance Semigroup (Endo a) where
  Endo f <> Endo g = Endo (f . g)

instance Monoid (Endo a) where
  mempty = Endo id

-- Opaque, so that the catch-all instances do not take these for actions.
instance Functor Sum
instance Applicative Sum
instance Monad Sum
instance Functor Product
instance Applicative Product
instance Monad Product
instance Functor First
instance Applicative First
instance Monad First
instance Functor Last
instance Applicative Last
instance Monad Last
