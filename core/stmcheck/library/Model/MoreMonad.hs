-- Conditions and loops from the packages extra and monad-loops.
module Model.MoreMonad where

import Model.Base
import Model.Prim

ifM :: Monad m => m Bool -> m a -> m a -> m a
ifM test yes no = test >>= \holds -> if holds then yes else no

whenM, unlessM :: Monad m => m Bool -> m () -> m ()
whenM test action = ifM test action (return ())
unlessM test action = ifM test (return ()) action

notM :: Functor m => m Bool -> m Bool
notM test = fmap not test

whenJust :: Applicative m => Maybe a -> (a -> m ()) -> m ()
whenJust found use = maybe (pure ()) use found

whenJustM :: Monad m => m (Maybe a) -> (a -> m ()) -> m ()
whenJustM find use = maybeM (return ()) use find

whenMaybe :: Applicative m => Bool -> m a -> m (Maybe a)
whenMaybe condition action = if condition then fmap Just action else pure Nothing

maybeM :: Monad m => m b -> (a -> m b) -> m (Maybe a) -> m b
maybeM fallback use find = find >>= maybe fallback use

fromMaybeM :: Monad m => m a -> m (Maybe a) -> m a
fromMaybeM fallback find = maybeM fallback return find

eitherM :: Monad m => (a -> m c) -> (b -> m c) -> m (Either a b) -> m c
eitherM left right action = action >>= either left right

anyM, allM :: Monad m => (a -> m Bool) -> [a] -> m Bool
anyM _ [] = return False
anyM p (x : xs) = ifM (p x) (return True) (anyM p xs)
allM _ [] = return True
allM p (x : xs) = ifM (p x) (allM p xs) (return False)

concatMapM :: Monad m => (a -> m [b]) -> [a] -> m [b]
concatMapM _ [] = return []
concatMapM f (x : xs) = f x >>= \found -> case found of
  [] -> concatMapM f xs
  _ -> concatMapM f xs >>= \rest -> return (found ++ rest)

mapMaybeM :: Monad m => (a -> m (Maybe b)) -> [a] -> m [b]
mapMaybeM _ [] = return []
mapMaybeM f (x : xs) = f x >>= \found -> case found of
  Nothing -> mapMaybeM f xs
  Just y -> mapMaybeM f xs >>= \rest -> return (y : rest)

whileM :: Monad m => m Bool -> m ()
whileM action = whenM action (whileM action)

whileM_ :: Monad m => m Bool -> m a -> m ()
whileM_ test action = whenM test (action >> whileM_ test action)

untilM_ :: Monad m => m a -> m Bool -> m ()
untilM_ action test = action >> unlessM test (untilM_ action test)

infixr 0 `untilM_`

whileJust_ :: Monad m => m (Maybe a) -> (a -> m b) -> m ()
whileJust_ find use = whenJustM find (\x -> use x >> whileJust_ find use)

unfoldM :: Monad m => m (Maybe a) -> m [a]
unfoldM find = maybeM (return []) (\x -> unfoldM find >>= \rest -> return (x : rest)) find
