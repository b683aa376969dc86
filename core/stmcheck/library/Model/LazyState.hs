-- The lazy StateT. Model.StrictState differs only in its patterns.
module Model.LazyState where

import Model.Base
import Model.Catch (MonadCatch(..), MonadMask(..), MonadThrow(..))
import Model.Except
import Model.Identity
import Model.Reader
import Model.StateClass

newtype StateT s m a = StateT {runStateT :: s -> m (a, s)}

type State s = StateT s Identity

evalStateT :: Monad m => StateT s m a -> s -> m a
evalStateT m before = runStateT m before >>= \ ~(x, _) -> return x

execStateT :: Monad m => StateT s m a -> s -> m s
execStateT m before = runStateT m before >>= \ ~(_, after) -> return after

mapStateT :: (m (a, s) -> n (b, s)) -> StateT s m a -> StateT s n b
mapStateT f m = StateT (\before -> f (runStateT m before))

runState :: State s a -> s -> (a, s)
runState m before = runIdentity (runStateT m before)

evalState :: State s a -> s -> a
evalState m before = fst (runState m before)

execState :: State s a -> s -> s
execState m before = snd (runState m before)

instance MonadTrans (StateT s) where
  lift action = StateT (\before -> action >>= \x -> return (x, before))

instance Functor m => Functor (StateT s m) where
  fmap f m = StateT (\before -> fmap (\ ~(x, after) -> (f x, after)) (runStateT m before))

instance Monad m => Applicative (StateT s m) where
  pure x = StateT (\before -> return (x, before))
  m <*> n = m >>= \f -> n >>= \x -> pure (f x)
  m *> n = m >>= \_ -> n

instance Monad m => Monad (StateT s m) where
  m >>= f = StateT (\before -> runStateT m before >>= \ ~(x, after) -> runStateT (f x) after)

instance MonadFail m => MonadFail (StateT s m) where
  fail text = StateT (\_ -> fail text)

instance MonadPlus m => Alternative (StateT s m) where
  empty = StateT (\_ -> mzero)
  m <|> n = StateT (\before -> mplus (runStateT m before) (runStateT n before))

instance MonadPlus m => MonadPlus (StateT s m) where
  mzero = empty

instance MonadIO m => MonadIO (StateT s m) where
  liftIO action = lift (liftIO action)

instance Monad m => MonadState s (StateT s m) where
  state f = StateT (\before -> return (f before))

instance MonadReader r m => MonadReader r (StateT s m) where
  ask = lift ask
  local f m = StateT (\before -> local f (runStateT m before))

instance MonadError e m => MonadError e (StateT s m) where
  throwError failure = lift (throwError failure)
  catchError body handler = StateT (\before ->
    catchError (runStateT body before) (\failure -> runStateT (handler failure) before))

instance MonadThrow m => MonadThrow (StateT s m) where
  throwM exception = lift (throwM exception)
  throwSynchronous exception = lift (throwSynchronous exception)

instance MonadCatch m => MonadCatch (StateT s m) where
  catch body handler = StateT (\before ->
    catch (runStateT body before) (\exception -> runStateT (handler exception) before))

instance MonadMask m => MonadMask (StateT s m) where
  mask body = body id
  uninterruptibleMask body = body id
  onAbort body cleanUp =
    StateT (\before -> onAbort (runStateT body before) (runStateT cleanUp before))
