-- The monad with no effects, on which Reader, State, Except and Writer are built.
module Model.Identity where

import Model.Base

newtype Identity a = Identity {runIdentity :: a} deriving (Eq, Ord)

instance Functor Identity where
  fmap f m = Identity (f (runIdentity m))

instance Applicative Identity where
  pure x = Identity x
  m <*> n = Identity (runIdentity m (runIdentity n))

instance Monad Identity where
  m >>= f = f (runIdentity m)
