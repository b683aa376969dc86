-- The async package, in any monad that can be run in IO.
module Model.LiftedAsync where

import Model.Async (Async)
import qualified Model.Async as IO
import Model.Base
import Model.Exception (Exception)
import Model.Prim
import Model.Unlift

async, asyncBound :: MonadUnliftIO m => m a -> m (Async a)
async thread = inIO thread IO.async
asyncBound thread = async thread

asyncOn :: MonadUnliftIO m => Int -> m a -> m (Async a)
asyncOn _ thread = async thread

asyncWithUnmask :: MonadUnliftIO m => ((forall b. m b -> m b) -> m a) -> m (Async a)
asyncWithUnmask thread = async (thread id)

withAsync, withAsyncBound :: MonadUnliftIO m => m a -> (Async a -> m b) -> m b
withAsync thread use = toIO thread >>= \action -> callingInIO use (IO.withAsync action)
withAsyncBound thread use = withAsync thread use

withAsyncWithUnmask
  :: MonadUnliftIO m => ((forall c. m c -> m c) -> m a) -> (Async a -> m b) -> m b
withAsyncWithUnmask thread use = withAsync (thread id) use

race :: MonadUnliftIO m => m a -> m b -> m (Either a b)
race left right = toIO left >>= \action -> inIO right (IO.race action)

concurrently :: MonadUnliftIO m => m a -> m b -> m (a, b)
concurrently left right = toIO left >>= \action -> inIO right (IO.concurrently action)

race_, concurrently_ :: MonadUnliftIO m => m a -> m b -> m ()
race_ left right = toIO left >>= \action -> inIO right (IO.race_ action)
concurrently_ left right = toIO left >>= \action -> inIO right (IO.concurrently_ action)

mapConcurrently :: (MonadUnliftIO m, Traversable t) => (a -> m b) -> t a -> m (t b)
mapConcurrently f t = callingInIO f (IO.forConcurrently t)

forConcurrently :: (MonadUnliftIO m, Traversable t) => t a -> (a -> m b) -> m (t b)
forConcurrently t f = mapConcurrently f t

mapConcurrently_ :: (MonadUnliftIO m, Foldable f) => (a -> m b) -> f a -> m ()
mapConcurrently_ f t = callingInIO f (IO.forConcurrently_ t)

forConcurrently_ :: (MonadUnliftIO m, Foldable f) => f a -> (a -> m b) -> m ()
forConcurrently_ t f = mapConcurrently_ f t

replicateConcurrently :: MonadUnliftIO m => Int -> m a -> m [a]
replicateConcurrently n thread = inIO thread (IO.replicateConcurrently n)

replicateConcurrently_ :: MonadUnliftIO m => Int -> m a -> m ()
replicateConcurrently_ n thread = inIO thread (IO.replicateConcurrently_ n)

wait :: MonadIO m => Async a -> m a
wait thread = liftIO (IO.wait thread)

waitCatch :: MonadIO m => Async a -> m (Either SomeException a)
waitCatch thread = liftIO (IO.waitCatch thread)

poll :: MonadIO m => Async a -> m (Maybe (Either SomeException a))
poll thread = liftIO (IO.poll thread)

waitAny, waitAnyCancel :: MonadIO m => [Async a] -> m (Async a, a)
waitAny threads = liftIO (IO.waitAny threads)
waitAnyCancel threads = liftIO (IO.waitAnyCancel threads)

waitAnyCatch, waitAnyCatchCancel :: MonadIO m => [Async a] -> m (Async a, Either SomeException a)
waitAnyCatch threads = liftIO (IO.waitAnyCatch threads)
waitAnyCatchCancel threads = liftIO (IO.waitAnyCatchCancel threads)

waitEither, waitEitherCancel :: MonadIO m => Async a -> Async b -> m (Either a b)
waitEither left right = liftIO (IO.waitEither left right)
waitEitherCancel left right = liftIO (IO.waitEitherCancel left right)

waitBoth :: MonadIO m => Async a -> Async b -> m (a, b)
waitBoth left right = liftIO (IO.waitBoth left right)

waitEither_, link2 :: MonadIO m => Async a -> Async b -> m ()
waitEither_ left right = liftIO (IO.waitEither_ left right)
link2 left right = liftIO (IO.link2 left right)

cancel, uninterruptibleCancel, link :: MonadIO m => Async a -> m ()
cancel thread = liftIO (IO.cancel thread)
uninterruptibleCancel thread = liftIO (IO.uninterruptibleCancel thread)
link thread = liftIO (IO.link thread)

cancelWith :: (Exception e, MonadIO m) => Async a -> e -> m ()
cancelWith thread exception = liftIO (IO.cancelWith thread exception)
