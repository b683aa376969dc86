{-# LANGUAGE TypeFamilies, TypeFamilyDependencies, FlexibleContexts #-}
-- A project that abstracts over STM with a class of its own. The only instance is the real thing.
module Main (main, Jar (..), raid) where

import qualified Control.Concurrent.STM as Real
import Data.Kind (Type)

class Monad (Tx m) => Transactional m where
  type Tx m = (tx :: Type -> Type) | tx -> m
  type Var m :: Type -> Type
  load :: Var m a -> Tx m a
  store :: Var m a -> a -> Tx m ()
  commit :: Tx m a -> m a

instance Transactional IO where
  type Tx IO = Real.STM
  type Var IO = Real.TVar
  load = Real.readTVar
  store = Real.writeTVar
  commit = Real.atomically

newtype Jar m = Jar {biscuits :: Var m Int}
{- STM invariant Jar{biscuits} | biscuits >= 0 -}

raid :: Transactional m => Jar m -> Tx m () -- expect raid: not-proved
raid jar = load (biscuits jar) >>= store (biscuits jar) . subtract 1

main :: IO ()
main = do
  jar <- Jar <$> Real.newTVarIO 0 -- expect: not-violated
  commit (raid jar)
  Real.readTVarIO (biscuits jar) >>= print -- -1
