-- What only relude means by these names.
module Model.Relude where

import Model.Base
import Model.Extras (atMay)
import qualified Model.List as List
import qualified Model.MoreMonad as List
import qualified Model.Monad as Monad
import Model.MoreMonad (ifM)
import Model.Prim

infix 9 !!?

cycle :: [a] -> [a]
cycle xs = if List.null xs then [] else List.cycle xs

(!!?) :: [a] -> Int -> Maybe a
(!!?) xs n = atMay xs n

(&&^), (||^) :: Monad m => m Bool -> m Bool -> m Bool
(&&^) m n = ifM m n (pure False)
(||^) m n = ifM m (pure True) n

allM, anyM :: (Foldable f, Monad m) => (a -> m Bool) -> f a -> m Bool
allM p t = List.allM p (toList t)
anyM p t = List.anyM p (toList t)

whenLeft :: Applicative f => a -> Either l r -> (l -> f a) -> f a
whenLeft x outcome use = either use (\_ -> pure x) outcome

whenRight :: Applicative f => a -> Either l r -> (r -> f a) -> f a
whenRight x outcome use = either (\_ -> pure x) use outcome

whenLeft_ :: Applicative f => Either l r -> (l -> f ()) -> f ()
whenLeft_ outcome use = whenLeft () outcome use

whenRight_ :: Applicative f => Either l r -> (r -> f ()) -> f ()
whenRight_ outcome use = whenRight () outcome use

infinitely :: Monad m => m a -> m b
infinitely action = Monad.forever action
