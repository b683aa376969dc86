{-# LANGUAGE RankNTypes #-}
-- Lenses as arguments and fields, with no library.
module Passed (Range, Box, low, level, raise, lower, viaField, squeeze, stretch, keep, each2) where

import Control.Concurrent.STM
import Data.Functor.Const
import Data.Functor.Identity
import Data.IORef

type Lens' s a = forall f. Functor f => (a -> f a) -> s -> f s
type Traversal' s a = forall f. Applicative f => (a -> f a) -> s -> f s

get :: Lens' s a -> s -> a
get l = getConst . l Const

-- The one argument is used at two functors.
modify :: Lens' s a -> (a -> a) -> s -> s
modify l f s = runIdentity (l (\_ -> Identity (f (get l s))) s)

data Range = Range {_low :: Int, _high :: Int}

{- STM invariant Range{_low, _high} | _low <= _high -}

low :: Lens' Range Int
low k r = (\x -> r {_low = x}) <$> k (_low r)

stretch, squeeze :: Range -> Range
stretch = modify low pred -- expect: proved
squeeze = modify low succ -- expect: violated

data Box = Box {_level :: TVar Int, _pair :: TVar (Int, Int)}

{- STM invariant Box{_level, _pair} | _level >= 0 && fst _pair <= snd _pair -}

level :: Lens' Box (TVar Int)
level k b = (\v -> b {_level = v}) <$> k (_level b)

change :: Lens' s (TVar a) -> (a -> a) -> s -> STM ()
change l f s = modifyTVar' (get l s) f

raise, lower, viaField :: Box -> IO ()
raise b = atomically (change level succ b) -- expect: proved
lower b = atomically (change level pred b) -- expect: violated

data Dial = Dial {knob :: Lens' Box (TVar Int), turn :: Int}

viaField b = let d = Dial level (-1) in atomically (change (knob d) (+ turn d) b) -- expect: violated

-- expect keep: unknown
keep :: IORef [TVar Int] -> Box -> IO ()
keep ref b = modifyIORef ref (get level b :)

overAll :: Traversal' s a -> (a -> a) -> s -> s
overAll t f = runIdentity . t (Identity . f)

each2 :: Box -> IO ()
each2 b = do
  atomically (modifyTVar' (_pair b) (overAll both succ)) -- expect: proved
  atomically (modifyTVar' (_pair b) (overAll both negate)) -- expect: violated
  where
    both :: Traversal' (a, a) a
    both k (x, y) = (,) <$> k x <*> k y
