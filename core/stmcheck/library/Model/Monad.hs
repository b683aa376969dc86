-- Control.Monad, Control.Applicative, Data.Functor, and the loops of Data.Foldable.
module Model.Monad where

import Model.Base
import Model.List (zip)
import Model.Prim

infixl 4 <$>, $>, <$!>, <**>
infixl 1 <&>
infixr 1 =<<, >=>, <=<

(<$>) :: Functor f => (a -> b) -> f a -> f b
(<$>) f m = fmap f m

(<&>) :: Functor f => f a -> (a -> b) -> f b
(<&>) m f = fmap f m

($>) :: Functor f => f a -> b -> f b
($>) m x = x <$ m

void :: Functor f => f a -> f ()
void m = () <$ m

(<**>) :: Applicative f => f a -> f (a -> b) -> f b
(<**>) m n = liftA2 (\x f -> f x) m n

liftA :: Applicative f => (a -> b) -> f a -> f b
liftA f m = pure f <*> m

liftA3 :: Applicative f => (a -> b -> c -> d) -> f a -> f b -> f c -> f d
liftA3 f l m n = liftA2 f l m <*> n

when :: Applicative f => Bool -> f () -> f ()
when condition action = if condition then action else pure ()

unless :: Applicative f => Bool -> f () -> f ()
unless condition action = if condition then pure () else action

guard :: Alternative f => Bool -> f ()
guard condition = if condition then pure () else empty

optional :: Alternative f => f a -> f (Maybe a)
optional m = fmap Just m <|> pure Nothing

(=<<) :: Monad m => (a -> m b) -> m a -> m b
(=<<) f m = m >>= f

(>=>) :: Monad m => (a -> m b) -> (b -> m c) -> a -> m c
(>=>) f g x = f x >>= g

(<=<) :: Monad m => (b -> m c) -> (a -> m b) -> a -> m c
(<=<) g f x = f x >>= g

(<$!>) :: Monad m => (a -> b) -> m a -> m b
(<$!>) f m = m >>= \x -> return $! f x

join :: Monad m => m (m a) -> m a
join m = m >>= \inner -> inner

ap :: Monad m => m (a -> b) -> m a -> m b
ap m n = m >>= \f -> n >>= \x -> return (f x)

liftM :: Monad m => (a -> b) -> m a -> m b
liftM f m = m >>= \x -> return (f x)

liftM2 :: Monad m => (a -> b -> c) -> m a -> m b -> m c
liftM2 f m n = m >>= \x -> n >>= \y -> return (f x y)

liftM3 :: Monad m => (a -> b -> c -> d) -> m a -> m b -> m c -> m d
liftM3 f l m n = l >>= \x -> liftM2 (f x) m n

mfilter :: MonadPlus m => (a -> Bool) -> m a -> m a
mfilter p m = m >>= \x -> if p x then return x else mzero

-- Loops

forever :: Monad m => m a -> m b
forever action = action >> forever action

mapM_ :: (Foldable t, Monad m) => (a -> m b) -> t a -> m ()
mapM_ f t = let xs = toList t in loopOver xs f (listMapM_ f xs)

listMapM_ :: Monad m => (a -> m b) -> [a] -> m ()
listMapM_ _ [] = return ()
listMapM_ f (x : xs) = f x >> listMapM_ f xs

traverse_ :: (Foldable t, Applicative f) => (a -> f b) -> t a -> f ()
traverse_ f t = let xs = toList t in loopOver xs f (listTraverse_ f xs)

listTraverse_ :: Applicative f => (a -> f b) -> [a] -> f ()
listTraverse_ _ [] = pure ()
listTraverse_ f (x : xs) = f x *> listTraverse_ f xs

forM_ :: (Foldable t, Monad m) => t a -> (a -> m b) -> m ()
forM_ t f = mapM_ f t

for_ :: (Foldable t, Applicative f) => t a -> (a -> f b) -> f ()
for_ t f = traverse_ f t

forM :: (Traversable t, Monad m) => t a -> (a -> m b) -> m (t b)
forM t f = mapM f t

for :: (Traversable t, Applicative f) => t a -> (a -> f b) -> f (t b)
for t f = traverse f t

sequence_ :: (Foldable t, Monad m) => t (m a) -> m ()
sequence_ t = listSequence_ (toList t)

listSequence_ :: Monad m => [m a] -> m ()
listSequence_ [] = return ()
listSequence_ (m : ms) = m >> listSequence_ ms

sequenceA_ :: (Foldable t, Applicative f) => t (f a) -> f ()
sequenceA_ t = listTraverse_ id (toList t)

zipWithM :: Applicative f => (a -> b -> f c) -> [a] -> [b] -> f [c]
zipWithM f xs ys = traverse (\(x, y) -> f x y) (zip xs ys)

zipWithM_ :: Applicative f => (a -> b -> f c) -> [a] -> [b] -> f ()
zipWithM_ f xs ys = traverse_ (\(x, y) -> f x y) (zip xs ys)

filterM :: Applicative f => (a -> f Bool) -> [a] -> f [a]
filterM p xs = loopOver xs p (listFilterM p xs)

listFilterM :: Applicative f => (a -> f Bool) -> [a] -> f [a]
listFilterM _ [] = pure []
listFilterM p (x : xs) = liftA2 (\keep rest -> if keep then x : rest else rest) (p x) (listFilterM p xs)

foldM :: (Foldable t, Monad m) => (b -> a -> m b) -> b -> t a -> m b
foldM f z t = listFoldM f z (toList t)

foldM_ :: (Foldable t, Monad m) => (b -> a -> m b) -> b -> t a -> m ()
foldM_ f z t = listFoldM f z (toList t) >> return ()

listFoldM :: Monad m => (b -> a -> m b) -> b -> [a] -> m b
listFoldM _ z [] = return z
listFoldM f z (x : xs) = f z x >>= \next -> listFoldM f next xs

replicateM :: Applicative f => Int -> f a -> f [a]
replicateM n action = if n <= 0 then pure [] else liftA2 (:) action (replicateM (n - 1) action)

replicateM_ :: Applicative f => Int -> f a -> f ()
replicateM_ n action = if n <= 0 then pure () else action *> replicateM_ (n - 1) action

asum :: (Foldable t, Alternative f) => t (f a) -> f a
asum t = listAsum (toList t)

msum :: (Foldable t, MonadPlus m) => t (m a) -> m a
msum t = listAsum (toList t)

listAsum :: Alternative f => [f a] -> f a
listAsum [] = empty
listAsum (m : ms) = m <|> listAsum ms
