-- Where safe-exceptions differs from the exceptions package.
module Model.Safe where

import Model.Base
import Model.Catch (MonadCatch(catchSynchronous), MonadMask, MonadThrow(throwSynchronous))
import qualified Model.Catch as Catch
import Model.Exception (Exception)
import Model.Prim

data StringException = StringException String

instance Exception StringException

throw, throwIO, throwM :: (MonadThrow m, Exception e) => e -> m a
throw exception = throwSynchronous exception
throwIO exception = throwSynchronous exception
throwM exception = throwSynchronous exception

throwString :: MonadThrow m => String -> m a
throwString text = Catch.throwM (StringException text)

catch :: (MonadCatch m, Exception e) => m a -> (e -> m a) -> m a
catch body handler = catchSynchronous body handler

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

catchAny :: MonadCatch m => m a -> (SomeException -> m a) -> m a
catchAny body handler = catch body handler

handleAny :: MonadCatch m => (SomeException -> m a) -> m a -> m a
handleAny handler body = catch body handler

tryAny :: MonadCatch m => m a -> m (Either SomeException a)
tryAny body = try body

-- Releases nothing after a `Left` or a `Nothing`.
bracketOnError :: MonadMask m => m a -> (a -> m c) -> (a -> m b) -> m b
bracketOnError acquire release use =
  acquire >>= \resource -> Catch.onException (use resource) (release resource)
