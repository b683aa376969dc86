-- ReaderT, as the monad below it with an environment at hand.
module Model.Reader where

import Model.Base
import Model.Prim

data ReaderT r m a

class MonadTrans t where
  lift :: Monad m => m a -> t m a

instance MonadTrans (ReaderT r) where
  lift action = primLift action

class Monad m => MonadReader r m | m -> r where
  ask :: m r
  local :: (r -> r) -> m a -> m a
  reader :: (r -> a) -> m a
  ask = reader id
  reader f = ask >>= \environment -> return (f environment)

instance MonadReader r (ReaderT r m) where
  ask = primAsk
  local f action = primBind primAsk (\environment -> primWithEnvironment (f environment) action)

instance MonadReader r m where
  ask = primAsk
  local f action = primBind primAsk (\environment -> primWithEnvironment (f environment) action)

instance MonadReader r ((->) r) where
  ask = \environment -> environment
  local f action = \environment -> action (f environment)

asks :: MonadReader r m => (r -> a) -> m a
asks f = reader f

runReaderT :: ReaderT r m a -> r -> m a
runReaderT action environment = primWithEnvironment environment action

withReaderT :: (s -> r) -> ReaderT r m a -> ReaderT s m a
withReaderT f action = primBind primAsk (\environment -> primWithEnvironment (f environment) action)
