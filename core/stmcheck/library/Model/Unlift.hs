-- MonadUnliftIO, and the exceptions of UnliftIO.
module Model.Unlift where

import Model.Base
import Model.Exception (Exception)
import qualified Model.Exception as IO
import Model.Prim
import Model.Reader
import Model.Text (IOException)

class MonadIO m => MonadUnliftIO m where
  withRunInIO :: ((forall a. m a -> IO a) -> IO b) -> m b
  askRunInIO :: m (m a -> IO a)
  askRunInIO = withRunInIO (\run -> return run)

instance MonadUnliftIO m where
  withRunInIO inner = primBind primSurroundings (\here -> primLift (inner (primWithin here)))
  askRunInIO = primBind primSurroundings (\here -> primReturn (primWithin here))

instance MonadUnliftIO m => MonadUnliftIO (ReaderT r m) where
  withRunInIO inner =
    ReaderT (\env -> withRunInIO (\run -> inner (\action -> run (runReaderT action env))))
  askRunInIO = ReaderT (\env -> fmap (\run action -> run (runReaderT action env)) askRunInIO)

newtype UnliftIO m = UnliftIO {unliftIO :: forall a. m a -> IO a}

askUnliftIO :: MonadUnliftIO m => m (UnliftIO m)
askUnliftIO = withRunInIO (\run -> return (UnliftIO run))

withUnliftIO :: MonadUnliftIO m => (UnliftIO m -> IO a) -> m a
withUnliftIO inner = withRunInIO (\run -> inner (UnliftIO run))

toIO :: MonadUnliftIO m => m a -> m (IO a)
toIO action = fmap (\run -> run action) askRunInIO

-- A function of IO, given an action or a callback of the monad.
inIO :: MonadUnliftIO m => m a -> (IO a -> IO b) -> m b
inIO action use = askRunInIO >>= \run -> liftIO (use (run action))

callingInIO :: MonadUnliftIO m => (x -> m a) -> ((x -> IO a) -> IO b) -> m b
callingInIO callback use = askRunInIO >>= \run -> liftIO (use (\x -> run (callback x)))

throwIO :: (MonadIO m, Exception e) => e -> m a
throwIO exception = liftIO (IO.throwIO exception)

throwString :: MonadIO m => String -> m a
throwString _ = liftIO primStop

fromEither :: (Exception e, MonadIO m) => Either e a -> m a
fromEither outcome = either throwIO return outcome

evaluate :: MonadIO m => a -> m a
evaluate x = liftIO (IO.evaluate x)

catch :: (MonadUnliftIO m, Exception e) => m a -> (e -> m a) -> m a
catch body handler = toIO body >>= \action -> callingInIO handler (IO.catch action)

handle :: (MonadUnliftIO m, Exception e) => (e -> m a) -> m a -> m a
handle handler body = catch body handler

try :: (MonadUnliftIO m, Exception e) => m a -> m (Either e a)
try body = inIO body IO.try

catchAny :: MonadUnliftIO m => m a -> (SomeException -> m a) -> m a
catchAny body handler = catch body handler

handleAny :: MonadUnliftIO m => (SomeException -> m a) -> m a -> m a
handleAny handler body = catch body handler

tryAny :: MonadUnliftIO m => m a -> m (Either SomeException a)
tryAny body = try body

catchIO :: MonadUnliftIO m => m a -> (IOException -> m a) -> m a
catchIO body handler = catch body handler

handleIO :: MonadUnliftIO m => (IOException -> m a) -> m a -> m a
handleIO handler body = catch body handler

tryIO :: MonadUnliftIO m => m a -> m (Either IOException a)
tryIO body = try body

catchJust :: (MonadUnliftIO m, Exception e) => (e -> Maybe b) -> m a -> (b -> m a) -> m a
catchJust select body handler = toIO body >>= \action -> callingInIO handler (IO.catchJust select action)

handleJust :: (MonadUnliftIO m, Exception e) => (e -> Maybe b) -> (b -> m a) -> m a -> m a
handleJust select handler body = catchJust select body handler

tryJust :: (MonadUnliftIO m, Exception e) => (e -> Maybe b) -> m a -> m (Either b a)
tryJust select body = inIO body (IO.tryJust select)

onException, finally :: MonadUnliftIO m => m a -> m b -> m a
onException body cleanUp = toIO body >>= \action -> inIO cleanUp (IO.onException action)
finally body cleanUp = toIO body >>= \action -> inIO cleanUp (IO.finally action)

withException :: (MonadUnliftIO m, Exception e) => m a -> (e -> m b) -> m a
withException body handler = catch body (\exception -> handler exception >> liftIO primStop)

bracket, bracketOnError :: MonadUnliftIO m => m a -> (a -> m b) -> (a -> m c) -> m c
bracket acquire release use = acquire >>= \resource -> finally (use resource) (release resource)
bracketOnError acquire release use =
  acquire >>= \resource -> onException (use resource) (release resource)

bracket_ :: MonadUnliftIO m => m a -> m b -> m c -> m c
bracket_ acquire release use = acquire >> finally use release

mask, uninterruptibleMask :: MonadUnliftIO m => ((forall a. m a -> m a) -> m b) -> m b
mask body = body id
uninterruptibleMask body = body id

mask_, uninterruptibleMask_ :: MonadUnliftIO m => m a -> m a
mask_ body = body
uninterruptibleMask_ body = body
