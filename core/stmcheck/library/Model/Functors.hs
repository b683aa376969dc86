-- Data.Bifunctor, Data.Functor.Const, Data.Proxy and Data.Void.
module Model.Functors where

import Model.Base
import Model.Prim

class Bifunctor p where
  bimap :: (a -> b) -> (c -> d) -> p a c -> p b d
  first :: (a -> b) -> p a c -> p b c
  second :: (b -> c) -> p a b -> p a c
  bimap f g p = first f (second g p)
  first f p = bimap f id p
  second g p = bimap id g p

instance Bifunctor (,) where
  bimap f g pair = (f (fst pair), g (snd pair))

instance Bifunctor Either where
  bimap f _ (Left a) = Left (f a)
  bimap _ g (Right b) = Right (g b)

newtype Const a b = Const { getConst :: a } deriving (Eq, Ord)

instance Functor (Const a) where
  fmap _ (Const x) = Const x

instance Monoid a => Applicative (Const a) where
  pure _ = Const mempty
  Const x <*> Const y = Const (x <> y)

data Proxy t = Proxy

instance Eq (Proxy t) where
  _ == _ = True

-- Opaque, so that the catch-all instances do not take it for an action.
instance Functor Proxy
instance Applicative Proxy
instance Monad Proxy

data Void

absurd :: Void -> a
absurd !_ = primCrash "a value of `Void`"
