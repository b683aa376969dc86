-- The monoid, container and monad instances of the everyday types.
module Model.Instances where

import Model.Base
import Model.Prim

instance Semigroup [a] where
  xs <> ys = xs ++ ys

instance Monoid [a] where
  mempty = []

instance Semigroup () where
  _ <> _ = ()

instance Monoid () where
  mempty = ()
  mconcat _ = ()

instance Semigroup Ordering where
  first <> second = case first of { EQ -> second; _ -> first }

instance Monoid Ordering where
  mempty = EQ

instance Semigroup a => Semigroup (Maybe a) where
  Nothing <> other = other
  Just x <> Nothing = Just x
  Just x <> Just y = Just (x <> y)

instance Semigroup a => Monoid (Maybe a) where
  mempty = Nothing

instance Semigroup (Either a b) where
  first <> second = case first of { Left _ -> second; Right _ -> first }

instance (Semigroup a, Semigroup b) => Semigroup (a, b) where
  (a, b) <> (x, y) = (a <> x, b <> y)

instance (Monoid a, Monoid b) => Monoid (a, b) where
  mempty = (mempty, mempty)

instance (Semigroup a, Semigroup b, Semigroup c) => Semigroup (a, b, c) where
  (a, b, c) <> (x, y, z) = (a <> x, b <> y, c <> z)

instance (Monoid a, Monoid b, Monoid c) => Monoid (a, b, c) where
  mempty = (mempty, mempty, mempty)

instance Semigroup b => Semigroup (a -> b) where
  f <> g = \x -> f x <> g x

instance Monoid b => Monoid (a -> b) where
  mempty = \_ -> mempty

instance Semigroup a => Semigroup (IO a) where
  m <> n = liftA2 (<>) m n

instance Monoid a => Monoid (IO a) where
  mempty = pure mempty

instance Semigroup a => Semigroup (STM a) where
  m <> n = liftA2 (<>) m n

instance Monoid a => Monoid (STM a) where
  mempty = pure mempty

instance Functor [] where
  fmap f xs = map f xs

instance Applicative [] where
  pure x = [x]
  fs <*> xs = concatMap (\f -> map f xs) fs

instance Monad [] where
  xs >>= f = concatMap f xs

instance MonadFail [] where
  fail _ = []

instance Alternative [] where
  empty = []
  xs <|> ys = xs ++ ys

instance MonadPlus [] where
  mzero = []

instance Foldable [] where
  toList xs = xs
  foldr f z xs = listFoldr f z xs
  isList _ = True

instance Traversable [] where
  traverse f xs = loopOver xs f (listTraverse f xs)

instance Functor Maybe where
  fmap _ Nothing = Nothing
  fmap f (Just x) = Just (f x)

instance Applicative Maybe where
  pure x = Just x
  Nothing <*> _ = Nothing
  Just f <*> m = fmap f m
  Nothing *> _ = Nothing
  Just _ *> m = m

instance Monad Maybe where
  Nothing >>= _ = Nothing
  Just x >>= f = f x

instance MonadFail Maybe where
  fail _ = Nothing

instance Alternative Maybe where
  empty = Nothing
  first <|> second = case first of { Nothing -> second; Just _ -> first }

instance MonadPlus Maybe where
  mzero = Nothing

instance Foldable Maybe where
  toList m = maybe [] (\x -> [x]) m
  foldr f z m = maybe z (\x -> f x z) m
  foldMap f m = maybe mempty f m

instance Traversable Maybe where
  traverse _ Nothing = pure Nothing
  traverse f (Just x) = fmap Just (f x)

instance Functor (Either e) where
  fmap _ (Left e) = Left e
  fmap f (Right x) = Right (f x)

instance Applicative (Either e) where
  pure x = Right x
  Left e <*> _ = Left e
  Right f <*> m = fmap f m

instance Monad (Either e) where
  Left e >>= _ = Left e
  Right x >>= f = f x

instance Foldable (Either e) where
  toList m = either (\_ -> []) (\x -> [x]) m
  foldr f z m = either (\_ -> z) (\x -> f x z) m
  foldMap f m = either (\_ -> mempty) f m

instance Traversable (Either e) where
  traverse _ (Left e) = pure (Left e)
  traverse f (Right x) = fmap Right (f x)

instance Functor ((,) w) where
  fmap f (w, x) = (w, f x)

instance Monoid w => Applicative ((,) w) where
  pure x = (mempty, x)
  (v, f) <*> (w, x) = (v <> w, f x)

instance Monoid w => Monad ((,) w) where
  (v, x) >>= f = case f x of (w, y) -> (v <> w, y)

instance Foldable ((,) w) where
  toList (_, x) = [x]
  foldr f z (_, x) = f x z
  foldMap f (_, x) = f x

instance Traversable ((,) w) where
  traverse f (w, x) = fmap (\y -> (w, y)) (f x)

instance Functor ((,,) v w) where
  fmap f (v, w, x) = (v, w, f x)

instance Functor ((->) r) where
  fmap f g = \r -> f (g r)

instance Applicative ((->) r) where
  pure x = \_ -> x
  f <*> g = \r -> f r (g r)

instance Monad ((->) r) where
  g >>= f = \r -> f (g r) r
