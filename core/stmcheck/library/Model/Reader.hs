-- ReaderT. A monad that is not known has its environment at hand through `primAsk`.
module Model.Reader where

import Model.Base
import Model.Identity
import Model.Prim

newtype ReaderT r m a = ReaderT {runReaderT :: r -> m a}

type Reader r = ReaderT r Identity

class MonadTrans t where
  lift :: Monad m => m a -> t m a

class Monad m => MonadReader r m | m -> r where
  ask :: m r
  local :: (r -> r) -> m a -> m a
  reader :: (r -> a) -> m a
  ask = reader id
  reader f = ask >>= \environment -> return (f environment)

instance MonadReader r m where
  ask = primAsk
  local f action = primBind primAsk (\environment -> primWithEnvironment (f environment) action)

instance MonadReader r ((->) r) where
  ask = \environment -> environment
  local f action = \environment -> action (f environment)

instance Monad m => MonadReader r (ReaderT r m) where
  ask = ReaderT (\env -> return env)
  local f action = withReaderT f action

instance MonadTrans (ReaderT r) where
  lift action = ReaderT (\_ -> action)

instance Functor m => Functor (ReaderT r m) where
  fmap f m = ReaderT (\env -> fmap f (runReaderT m env))

instance Applicative m => Applicative (ReaderT r m) where
  pure x = ReaderT (\_ -> pure x)
  m <*> n = ReaderT (\env -> runReaderT m env <*> runReaderT n env)
  liftA2 f m n = ReaderT (\env -> liftA2 f (runReaderT m env) (runReaderT n env))
  m *> n = ReaderT (\env -> runReaderT m env *> runReaderT n env)
  m <* n = ReaderT (\env -> runReaderT m env <* runReaderT n env)
  loopOver xs f plain =
    ReaderT (\env -> loopOver xs (\x -> runReaderT (f x) env) (runReaderT plain env))

instance Monad m => Monad (ReaderT r m) where
  m >>= f = ReaderT (\env -> runReaderT m env >>= \x -> runReaderT (f x) env)
  m >> n = ReaderT (\env -> runReaderT m env >> runReaderT n env)

instance MonadFail m => MonadFail (ReaderT r m) where
  fail text = ReaderT (\_ -> fail text)

instance Alternative m => Alternative (ReaderT r m) where
  empty = ReaderT (\_ -> empty)
  m <|> n = ReaderT (\env -> runReaderT m env <|> runReaderT n env)

instance MonadPlus m => MonadPlus (ReaderT r m) where
  mzero = ReaderT (\_ -> mzero)
  mplus m n = ReaderT (\env -> mplus (runReaderT m env) (runReaderT n env))

instance MonadIO m => MonadIO (ReaderT r m) where
  liftIO action = ReaderT (\_ -> liftIO action)

asks :: MonadReader r m => (r -> a) -> m a
asks f = reader f

withReaderT :: (s -> r) -> ReaderT r m a -> ReaderT s m a
withReaderT f action = ReaderT (\env -> runReaderT action (f env))

mapReaderT :: (m a -> n b) -> ReaderT r m a -> ReaderT r n b
mapReaderT f action = ReaderT (\env -> f (runReaderT action env))

runReader :: Reader r a -> r -> a
runReader action env = runIdentity (runReaderT action env)
