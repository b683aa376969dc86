-- The monad of rio.
module Model.RIO where

import Model.Base
import Model.Catch (MonadThrow)
import Model.Prim
import Model.Reader
import Model.StateClass (MonadState)
import Model.Unlift (MonadUnliftIO)
import Model.Writer (MonadWriter)

newtype RIO env a = RIO {unRIO :: ReaderT env IO a}
  deriving newtype (Functor, Applicative, Monad, MonadIO, MonadReader env, MonadThrow, MonadUnliftIO)

instance MonadState s (RIO env)
instance MonadWriter w (RIO env)

runRIO :: MonadIO m => env -> RIO env a -> m a
runRIO env action = liftIO (runReaderT (unRIO action) env)

liftRIO :: (MonadIO m, MonadReader env m) => RIO env a -> m a
liftRIO action = ask >>= \env -> runRIO env action
