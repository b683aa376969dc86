-- Needs io-classes and its mtl instances, where `STM (t m)` is `t (STM m)`.
{-# LANGUAGE FlexibleContexts, GeneralizedNewtypeDeriving, UndecidableInstances #-}
module Transformers where

import Control.Applicative
import Control.Concurrent.Class.MonadSTM
import Control.Monad
import Control.Monad.Class.MonadSTM.Trans ()
import Control.Monad.Except
import Control.Monad.Reader
import Control.Monad.State.Strict

data Pair m = Pair { left :: TVar m Int, right :: TVar m Int }

{- STM invariant Pair{left, right} | left == right -}

guarded :: Pair IO -> Bool -> ExceptT String IO ()
guarded p allowed = atomically $ do -- expect: not-proved
  modifyTVar' (left p) (+ 1)
  guard allowed
  modifyTVar' (right p) (+ 1)

notUndone :: Pair IO -> StateT Int (ReaderT Int (ExceptT String IO)) ()
notUndone p = atomically ((modifyTVar' (left p) (+ 1) >> empty) <|> pure ()) -- expect: not-proved

newtype App a = App (ExceptT String IO a)
  deriving (Functor, Applicative, Monad, MonadSTM)

wrapped :: Pair IO -> App ()
wrapped p = atomically (modifyTVar' (left p) (+ 1) >> empty) -- expect: not-proved

refuses :: (MonadSTM m, MonadError String (STM m)) => Pair m -> m ()
refuses p = atomically (modifyTVar' (left p) (+ 1) >> throwError "no") -- expect: not-proved

lifted :: Pair IO -> Bool -> ExceptT String IO ()
lifted p allowed = lift $ atomically $ do -- expect: proved
  modifyTVar' (left p) (+ 1)
  guard allowed
  modifyTVar' (right p) (+ 1)

counted :: Pair IO -> StateT Int IO ()
counted p = atomically $ do -- expect: proved
  n <- get
  modifyTVar' (left p) (+ n)
  put 0
  modifyTVar' (right p) (+ n)

readOnly :: Pair IO -> ReaderT Int IO ()
readOnly p = atomically (modifyTVar' (left p) (+ 1)) -- expect: violated

twice :: Pair IO -> ReaderT Int (ExceptT String IO) ()
twice p = atomically (modifyTVar' (left p) (+ 1) >> empty) -- expect: not-proved
