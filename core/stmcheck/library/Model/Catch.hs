-- The exceptions package, which safe-exceptions and io-classes build on.
module Model.Catch where

import Model.Base
import Model.Except
import Model.Exception (Exception(..))
import Model.Prim
import Model.Reader

class Monad m => MonadThrow m where
  throwM :: Exception e => e -> m a
  -- Hidden. Wraps an asynchronous exception in one that is not.
  throwSynchronous :: Exception e => e -> m a
  throwSynchronous exception = throwM (toSyncException exception)

class MonadThrow m => MonadCatch m where
  catch :: Exception e => m a -> (e -> m a) -> m a
  -- Hidden. Lets an asynchronous exception pass.
  catchSynchronous :: Exception e => m a -> (e -> m a) -> m a
  catchSynchronous body handler =
    catch (try body) (\exception -> fmap Right (handler exception))
      >>= either (\Asynchronous -> throwM Asynchronous) return

-- Stands for the asynchronous exceptions. Only one that is in a hierarchy may be taken for it.
data Asynchronous = Asynchronous
data SyncExceptionWrapper = SyncExceptionWrapper

instance Exception Asynchronous
instance Exception SyncExceptionWrapper

toSyncException :: Exception e => e -> SomeException

class MonadCatch m => MonadMask m where
  mask, uninterruptibleMask :: ((forall a. m a -> m a) -> m b) -> m b
  -- Hidden. Runs the second action if the first ends with no result, by an exception or otherwise.
  onAbort :: m a -> m b -> m a

instance MonadThrow m where
  throwM exception = primBind (primRelease "throwM" exception) (\_ -> primStop)
  throwSynchronous exception = throwM exception

instance MonadCatch m where
  catch body handler = primCatch body (primBind primGuess handler)
  catchSynchronous body handler = catch body handler

instance MonadMask m where
  mask body = body id
  uninterruptibleMask body = body id
  onAbort body cleanUp = primCatch body (cleanUp >> primStop)

instance MonadThrow STM where
  throwM exception = primThrow exception
  throwSynchronous exception =
    catch (primThrow exception) (\Asynchronous -> primThrow SyncExceptionWrapper)

instance MonadCatch STM where
  catch body handler = primCatchSTM body handler

instance MonadMask STM where
  onAbort body cleanUp = onException body cleanUp

instance MonadThrow Maybe where
  throwM _ = Nothing

instance MonadThrow [] where
  throwM _ = []

instance MonadThrow (Either e)
instance MonadCatch (Either e)
instance MonadMask (Either e)

instance MonadThrow m => MonadThrow (ReaderT r m) where
  throwM exception = lift (throwM exception)
  throwSynchronous exception = lift (throwSynchronous exception)

instance MonadCatch m => MonadCatch (ReaderT r m) where
  catch body handler =
    ReaderT (\env -> catch (runReaderT body env) (\exception -> runReaderT (handler exception) env))
  catchSynchronous body handler = ReaderT (\env ->
    catchSynchronous (runReaderT body env) (\exception -> runReaderT (handler exception) env))

instance MonadMask m => MonadMask (ReaderT r m) where
  mask body = body id
  uninterruptibleMask body = body id
  onAbort body cleanUp = ReaderT (\env -> onAbort (runReaderT body env) (runReaderT cleanUp env))

instance MonadThrow m => MonadThrow (ExceptT e m) where
  throwM exception = lift (throwM exception)
  throwSynchronous exception = lift (throwSynchronous exception)

instance MonadCatch m => MonadCatch (ExceptT e m) where
  catch body handler =
    ExceptT (catch (runExceptT body) (\exception -> runExceptT (handler exception)))
  catchSynchronous body handler =
    ExceptT (catchSynchronous (runExceptT body) (\exception -> runExceptT (handler exception)))

instance MonadMask m => MonadMask (ExceptT e m) where
  mask body = body id
  uninterruptibleMask body = body id
  onAbort body cleanUp = catchE
    (ExceptT (onAbort (runExceptT body) (runExceptT cleanUp)))
    (\failure -> cleanUp >> throwE failure)

instance MonadThrow m => MonadThrow (MaybeT m) where
  throwM exception = lift (throwM exception)
  throwSynchronous exception = lift (throwSynchronous exception)

instance MonadCatch m => MonadCatch (MaybeT m) where
  catch body handler = MaybeT (catch (runMaybeT body) (\exception -> runMaybeT (handler exception)))

instance MonadMask m => MonadMask (MaybeT m) where
  mask body = body id
  uninterruptibleMask body = body id
  onAbort body cleanUp = MaybeT (onAbort (runMaybeT body) (runMaybeT cleanUp)) <|> (cleanUp >> empty)

handle :: (MonadCatch m, Exception e) => (e -> m a) -> m a -> m a
handle handler body = catch body handler

try :: (MonadCatch m, Exception e) => m a -> m (Either e a)
try body = catch (fmap Right body) (\exception -> return (Left exception))

catchJust :: (MonadCatch m, Exception e) => (e -> Maybe b) -> m a -> (b -> m a) -> m a
catchJust select body handler =
  catch body (\exception -> maybe (throwM exception) handler (select exception))

handleJust :: (MonadCatch m, Exception e) => (e -> Maybe b) -> (b -> m a) -> m a -> m a
handleJust select handler body = catchJust select body handler

tryJust :: (MonadCatch m, Exception e) => (e -> Maybe b) -> m a -> m (Either b a)
tryJust select body = catchJust select (fmap Right body) (\chosen -> return (Left chosen))

catchAll :: MonadCatch m => m a -> (SomeException -> m a) -> m a
catchAll body handler = catch body handler

handleAll :: MonadCatch m => (SomeException -> m a) -> m a -> m a
handleAll handler body = catch body handler

onException :: MonadCatch m => m a -> m b -> m a
onException body cleanUp = catchAll body (\exception -> cleanUp >> throwM exception)

onError :: MonadMask m => m a -> m b -> m a
onError body cleanUp = onAbort body cleanUp

finally :: MonadMask m => m a -> m b -> m a
finally body cleanUp = onAbort body cleanUp <* cleanUp

bracket, bracketOnError :: MonadMask m => m a -> (a -> m c) -> (a -> m b) -> m b
bracket acquire release use = acquire >>= \resource -> finally (use resource) (release resource)
bracketOnError acquire release use =
  acquire >>= \resource -> onAbort (use resource) (release resource)

bracket_ :: MonadMask m => m a -> m c -> m b -> m b
bracket_ acquire release use = acquire >> finally use release

mask_, uninterruptibleMask_ :: MonadMask m => m a -> m a
mask_ body = body
uninterruptibleMask_ body = body
