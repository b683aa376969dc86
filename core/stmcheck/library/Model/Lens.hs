-- lens, microlens and optics. An iso is kept as a lens and a prism as a traversal, so neither reviews.
module Model.Lens where

import Model.Base
import Model.Data (fromMaybe)
import Model.Functors
import Model.Identity
import Model.Monoid
import Model.Number ()
import Model.Optic
import Model.Prim
import Model.Reader (MonadReader, asks)
import Model.StateClass

infixl 9 %
infixl 8 ^., ^.., ^?, ^?!
infixr 4 %~, .~, ?~, +~, -~, *~, <>~, &&~, ||~, %%~, <%~, <<%~, <<.~, <+~, <<+~
infix 4 %=, .=, ?=, +=, -=, *=, <>=, <%=, <<%=, <<.=, <+=, <<+=

type LensLike f s t a b = (a -> f b) -> s -> f t
type LensLike' f s a = LensLike f s s a a
type Getting r s a = LensLike' (Const r) s a
type ASetter s t a b = LensLike Identity s t a b
type ASetter' s a = ASetter s s a a
type Setter s t a b = ASetter s t a b
type Setter' s a = ASetter s s a a
type Iso s t a b = Lens s t a b
type Iso' s a = Lens s s a a
type Prism s t a b = Traversal s t a b
type Prism' s a = Traversal s s a a
type AffineTraversal s t a b = Traversal s t a b
type AffineTraversal' s a = Traversal s s a a
type SimpleGetter s a = Getter s a
type SimpleFold s a = Fold s a

-- Only named, at the head of a splice. See `syntax/lens_splices.py`.
makeLenses, makeLensesFor, makeClassy, makeFields, makePrisms :: a
makeFieldLabels, makeFieldLabelsNoPrefix :: a

-- Only applied to the name of a field. See `typecheck/labels.py`.
field, field', the :: a

-- Making

(%) :: (b -> c) -> (a -> b) -> a -> c
(%) outer inner k = outer (inner k)

iso :: (s -> a) -> (b -> t) -> Lens s t a b
iso there back k s = fmap back (k (there s))

prism :: (b -> t) -> (s -> Either t a) -> Traversal s t a b
prism build match k s = either pure (\a -> fmap build (k a)) (match s)

prism' :: (b -> s) -> (s -> Maybe a) -> Traversal s s a b
prism' build match = prism build (\s -> maybe (Left s) Right (match s))

to :: (s -> a) -> Getter s a
to f k s = phantom (k (f s))

sets :: ((a -> b) -> s -> t) -> ASetter s t a b
sets change k s = Identity (change (\a -> runIdentity (k a)) s)

mapped :: Functor f => ASetter (f a) (f b) a b
mapped = sets fmap

traversed :: Traversable t => Traversal (t a) (t b) a b
traversed k t = traverse k t

filtered :: (a -> Bool) -> Traversal' a a
filtered wanted k a = if wanted a then k a else pure a

non :: Eq a => a -> Lens' (Maybe a) a
non absent = iso (fromMaybe absent) (\a -> if absent == a then Nothing else Just a)

_Just :: Traversal (Maybe a) (Maybe b) a b
_Just k m = traverse k m

_Nothing :: Traversal' (Maybe a) ()
_Nothing k m = maybe (Nothing <$ k ()) (\_ -> pure m) m

_Left :: Traversal (Either a c) (Either b c) a b
_Left k = either (\a -> fmap Left (k a)) (\c -> pure (Right c))

_Right :: Traversal (Either c a) (Either c b) a b
_Right k e = traverse k e

class Field1 s t a b | s -> a, t -> b, s b -> t, t a -> s where
  _1 :: Lens s t a b

class Field2 s t a b | s -> a, t -> b, s b -> t, t a -> s where
  _2 :: Lens s t a b

class Field3 s t a b | s -> a, t -> b, s b -> t, t a -> s where
  _3 :: Lens s t a b

instance Field1 (a, y) (b, y) a b where
  _1 k ~(a, y) = fmap (\b -> (b, y)) (k a)

instance Field1 (a, y, z) (b, y, z) a b where
  _1 k ~(a, y, z) = fmap (\b -> (b, y, z)) (k a)

instance Field2 (x, a) (x, b) a b where
  _2 k ~(x, a) = fmap (\b -> (x, b)) (k a)

instance Field2 (x, a, z) (x, b, z) a b where
  _2 k ~(x, a, z) = fmap (\b -> (x, b, z)) (k a)

instance Field3 (x, y, a) (x, y, b) a b where
  _3 k ~(x, y, a) = fmap (\b -> (x, y, b)) (k a)

-- Reading

(^.) :: s -> Getting a s a -> a
(^.) s optic = getConst (optic Const s)

view :: MonadReader s m => Getting a s a -> m a
view optic = asks (^. optic)

views :: MonadReader s m => Getting r s a -> (a -> r) -> m r
views optic f = asks (foldMapOf optic f)

foldMapOf :: Getting r s a -> (a -> r) -> s -> r
foldMapOf optic f s = getConst (optic (\a -> Const (f a)) s)

toListOf :: Getting (Endo [a]) s a -> s -> [a]
toListOf optic s = appEndo (foldMapOf optic (\a -> Endo (a :)) s) []

(^..) :: s -> Getting (Endo [a]) s a -> [a]
(^..) s optic = toListOf optic s

(^?) :: s -> Getting (First a) s a -> Maybe a
(^?) s optic = getFirst (foldMapOf optic (\a -> First (Just a)) s)

(^?!) :: s -> Getting (Endo a) s a -> a
(^?!) s optic = appEndo (foldMapOf optic (\a -> Endo (\_ -> a)) s) (primCrash "a `^?!` that finds nothing")

preview :: MonadReader s m => Getting (First a) s a -> m (Maybe a)
preview optic = asks (^? optic)

has :: Getting Any s a -> s -> Bool
has optic s = anyOf optic (\_ -> True) s

anyOf :: Getting Any s a -> (a -> Bool) -> s -> Bool
anyOf optic wanted s = getAny (foldMapOf optic (\a -> Any (wanted a)) s)

allOf :: Getting All s a -> (a -> Bool) -> s -> Bool
allOf optic wanted s = getAll (foldMapOf optic (\a -> All (wanted a)) s)

-- Writing

over, (%~) :: ASetter s t a b -> (a -> b) -> s -> t
over optic f s = runIdentity (optic (\a -> Identity (f a)) s)
(%~) optic f s = over optic f s

set, (.~) :: ASetter s t a b -> b -> s -> t
set optic b s = over optic (\_ -> b) s
(.~) optic b s = set optic b s

(?~) :: ASetter s t a (Maybe b) -> b -> s -> t
(?~) optic b s = set optic (Just b) s

(+~), (-~), (*~) :: Num a => ASetter s t a a -> a -> s -> t
(+~) optic n s = over optic (\a -> a + n) s
(-~) optic n s = over optic (\a -> a - n) s
(*~) optic n s = over optic (\a -> a * n) s

(<>~) :: Semigroup a => ASetter s t a a -> a -> s -> t
(<>~) optic more s = over optic (\a -> a <> more) s

(&&~), (||~) :: ASetter s t Bool Bool -> Bool -> s -> t
(&&~) optic b s = over optic (\a -> a && b) s
(||~) optic b s = over optic (\a -> a || b) s

traverseOf, (%%~) :: LensLike f s t a b -> (a -> f b) -> s -> f t
traverseOf optic k s = optic k s
(%%~) optic k s = optic k s

(<%~) :: LensLike ((,) b) s t a b -> (a -> b) -> s -> (b, t)
(<%~) optic f s = optic (\a -> let b = f a in (b, b)) s

(<<%~) :: LensLike ((,) a) s t a b -> (a -> b) -> s -> (a, t)
(<<%~) optic f s = optic (\a -> (a, f a)) s

(<<.~) :: LensLike ((,) a) s t a b -> b -> s -> (a, t)
(<<.~) optic b s = optic (\a -> (a, b)) s

(<+~), (<<+~) :: Num a => LensLike' ((,) a) s a -> a -> s -> (a, s)
(<+~) optic n s = (optic <%~ \a -> a + n) s
(<<+~) optic n s = (optic <<%~ \a -> a + n) s

-- In a state monad

use :: MonadState s m => Getting a s a -> m a
use optic = gets (^. optic)

uses :: MonadState s m => Getting r s a -> (a -> r) -> m r
uses optic f = gets (foldMapOf optic f)

preuse :: MonadState s m => Getting (First a) s a -> m (Maybe a)
preuse optic = gets (^? optic)

modifying, (%=) :: MonadState s m => ASetter s s a b -> (a -> b) -> m ()
modifying optic f = modify (optic %~ f)
(%=) optic f = modifying optic f

assign, (.=) :: MonadState s m => ASetter s s a b -> b -> m ()
assign optic b = modify (optic .~ b)
(.=) optic b = assign optic b

(?=) :: MonadState s m => ASetter s s a (Maybe b) -> b -> m ()
(?=) optic b = assign optic (Just b)

(+=), (-=), (*=) :: (MonadState s m, Num a) => ASetter' s a -> a -> m ()
(+=) optic n = modify (optic +~ n)
(-=) optic n = modify (optic -~ n)
(*=) optic n = modify (optic *~ n)

(<>=) :: (MonadState s m, Semigroup a) => ASetter' s a -> a -> m ()
(<>=) optic more = modify (optic <>~ more)

(<%=) :: MonadState s m => LensLike ((,) b) s s a b -> (a -> b) -> m b
(<%=) optic f = state (optic <%~ f)

(<<%=) :: MonadState s m => LensLike ((,) a) s s a b -> (a -> b) -> m a
(<<%=) optic f = state (optic <<%~ f)

(<<.=) :: MonadState s m => LensLike ((,) a) s s a b -> b -> m a
(<<.=) optic b = state (optic <<.~ b)

(<+=), (<<+=) :: (MonadState s m, Num a) => LensLike' ((,) a) s a -> a -> m a
(<+=) optic n = state (optic <+~ n)
(<<+=) optic n = state (optic <<+~ n)
