-- What van Laarhoven optics are made of, whichever library they are from. See Note [Packed optics].
module Model.Optic (module Model.Optic, Functor(..), Applicative(..), (.), id) where

import Model.Base
import Model.Functors
import Model.Identity
import Model.Instances ()
import Model.List (drop, head, listLength)
import Model.Number ()

infixl 4 >$<

class Contravariant f where
  contramap :: (b -> a) -> f a -> f b

instance Contravariant (Const a) where
  contramap _ (Const x) = Const x

(>$<) :: Contravariant f => (b -> a) -> f a -> f b
(>$<) f x = contramap f x

phantom :: (Functor f, Contravariant f) => f a -> f b
phantom x = contramap (\_ -> ()) (() <$ x)

class Profunctor p where
  dimap :: (a -> b) -> (c -> d) -> p b c -> p a d
  lmap :: (a -> b) -> p b c -> p a c
  rmap :: (b -> c) -> p a b -> p a c
  dimap f g p = lmap f (rmap g p)
  lmap f p = dimap f id p
  rmap g p = dimap id g p

class Profunctor p => Choice p where
  left' :: p a b -> p (Either a c) (Either b c)
  right' :: p a b -> p (Either c a) (Either c b)

instance Profunctor (->) where
  dimap f g h = \x -> g (h (f x))

instance Choice (->) where
  left' f = either (\x -> Left (f x)) Right
  right' f = either Left (\x -> Right (f x))

type Lens s t a b = forall f. Functor f => (a -> f b) -> s -> f t
type Traversal s t a b = forall f. Applicative f => (a -> f b) -> s -> f t
type Getter s a = forall f. (Contravariant f, Functor f) => (a -> f a) -> s -> f s
type Fold s a = forall f. (Contravariant f, Applicative f) => (a -> f a) -> s -> f s
type Lens' s a = Lens s s a a
type Traversal' s a = Traversal s s a a

lens :: (s -> a) -> (s -> b -> t) -> Lens s t a b
lens get put k s = fmap (put s) (k (get s))

-- A lens, from its instances for reading and for writing. If it is opaque, it is then not handed `k`.
through :: ((a -> Const a b) -> s -> Const a t) -> ((a -> Identity b) -> s -> Identity t) -> Lens s t a b
through get put = lens (\s -> getConst (get Const s)) (\s b -> runIdentity (put (\_ -> Identity b) s))

-- The functors at which an optic is kept when it is an argument or a field.

data OneFocus a b t = OneFocus a (b -> t)
data ManyFoci a b t = ManyFoci [a] ([b] -> t)
newtype OneView a b t = OneView a
newtype ManyViews a b t = ManyViews [a]

instance Functor (OneFocus a b) where
  fmap f (OneFocus a rest) = OneFocus a (\b -> f (rest b))

instance Functor (ManyFoci a b) where
  fmap f (ManyFoci foci rest) = ManyFoci foci (\new -> f (rest new))

instance Applicative (ManyFoci a b) where
  pure t = ManyFoci [] (\_ -> t)
  ManyFoci some f <*> ManyFoci more g =
    ManyFoci (some ++ more) (\new -> f new (g (drop (listLength some) new)))

instance Functor (OneView a b) where
  fmap _ (OneView a) = OneView a

instance Contravariant (OneView a b) where
  contramap _ (OneView a) = OneView a

instance Functor (ManyViews a b) where
  fmap _ (ManyViews found) = ManyViews found

instance Contravariant (ManyViews a b) where
  contramap _ (ManyViews found) = ManyViews found

instance Applicative (ManyViews a b) where
  pure _ = ManyViews []
  ManyViews some <*> ManyViews more = ManyViews (some ++ more)

fromOneFocus :: ((a -> OneFocus a b b) -> s -> OneFocus a b t) -> Lens s t a b
fromOneFocus optic k s = case optic (\a -> OneFocus a id) s of OneFocus a rest -> fmap rest (k a)

fromManyFoci :: ((a -> ManyFoci a b b) -> s -> ManyFoci a b t) -> Traversal s t a b
fromManyFoci optic k s = case optic (\a -> ManyFoci [a] head) s of
  ManyFoci foci rest -> fmap rest (traverse k foci)

fromOneView :: ((a -> OneView a a a) -> s -> OneView a a s) -> Getter s a
fromOneView optic k s = case optic OneView s of OneView a -> phantom (k a)

fromManyViews :: ((a -> ManyViews a a a) -> s -> ManyViews a a s) -> Fold s a
fromManyViews optic k s = case optic (\a -> ManyViews [a]) s of
  ManyViews found -> phantom (folded k found)

folded :: Foldable t => Fold (t a) a
folded k t = phantom (foldr (\a rest -> k a *> rest) (pure ()) t)
