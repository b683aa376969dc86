-- The strict WriterT.
module Model.Writer where

import Model.Base
import Model.Catch (MonadCatch(..), MonadMask(..), MonadThrow(..))
import Model.Except
import Model.Identity
import qualified Model.LazyState as Lazy
import Model.Prim
import Model.Reader
import Model.StateClass
import qualified Model.StrictState as Strict

newtype WriterT w m a = WriterT {runWriterT :: m (a, w)}

type Writer w = WriterT w Identity

class (Monoid w, Monad m) => MonadWriter w m | m -> w where
  tell :: w -> m ()

instance MonadWriter w m where
  tell output = primRelease "tell" output

instance Monoid w => MonadWriter w ((,) w) where
  tell output = (output, ())

instance (Monoid w, Monad m) => MonadWriter w (WriterT w m) where
  tell output = WriterT (return ((), output))

instance MonadWriter w m => MonadWriter w (ReaderT r m) where
  tell output = lift (tell output)

instance MonadWriter w m => MonadWriter w (ExceptT e m) where
  tell output = lift (tell output)

instance MonadWriter w m => MonadWriter w (MaybeT m) where
  tell output = lift (tell output)

instance MonadWriter w m => MonadWriter w (Lazy.StateT s m) where
  tell output = lift (tell output)

instance MonadWriter w m => MonadWriter w (Strict.StateT s m) where
  tell output = lift (tell output)

execWriterT :: Monad m => WriterT w m a -> m w
execWriterT m = runWriterT m >>= \(_, output) -> return output

runWriter :: Writer w a -> (a, w)
runWriter m = runIdentity (runWriterT m)

execWriter :: Writer w a -> w
execWriter m = snd (runWriter m)

instance Monoid w => MonadTrans (WriterT w) where
  lift action = WriterT (action >>= \x -> return (x, mempty))

instance Functor m => Functor (WriterT w m) where
  fmap f m = WriterT (fmap (\(x, output) -> (f x, output)) (runWriterT m))

instance (Monoid w, Applicative m) => Applicative (WriterT w m) where
  pure x = WriterT (pure (x, mempty))
  m <*> n =
    WriterT (liftA2 (\(f, one) (x, two) -> (f x, mappend one two)) (runWriterT m) (runWriterT n))

instance (Monoid w, Monad m) => Monad (WriterT w m) where
  m >>= f = WriterT (runWriterT m >>= \(x, one) ->
    runWriterT (f x) >>= \(y, two) -> return (y, mappend one two))

instance (Monoid w, MonadFail m) => MonadFail (WriterT w m) where
  fail text = WriterT (fail text)

instance (Monoid w, Alternative m) => Alternative (WriterT w m) where
  empty = WriterT empty
  m <|> n = WriterT (runWriterT m <|> runWriterT n)

instance (Monoid w, MonadPlus m) => MonadPlus (WriterT w m) where
  mzero = WriterT mzero
  mplus m n = WriterT (mplus (runWriterT m) (runWriterT n))

instance (Monoid w, MonadIO m) => MonadIO (WriterT w m) where
  liftIO action = lift (liftIO action)

instance (Monoid w, MonadReader r m) => MonadReader r (WriterT w m) where
  ask = lift ask
  local f m = WriterT (local f (runWriterT m))

instance (Monoid w, MonadState s m) => MonadState s (WriterT w m) where
  get = lift get
  put after = lift (put after)
  state f = lift (state f)

instance (Monoid w, MonadError e m) => MonadError e (WriterT w m) where
  throwError failure = lift (throwError failure)
  catchError body handler =
    WriterT (catchError (runWriterT body) (\failure -> runWriterT (handler failure)))

instance (Monoid w, MonadThrow m) => MonadThrow (WriterT w m) where
  throwM exception = lift (throwM exception)
  throwSynchronous exception = lift (throwSynchronous exception)

instance (Monoid w, MonadCatch m) => MonadCatch (WriterT w m) where
  catch body handler =
    WriterT (catch (runWriterT body) (\exception -> runWriterT (handler exception)))

instance (Monoid w, MonadMask m) => MonadMask (WriterT w m) where
  mask body = body id
  uninterruptibleMask body = body id
  onAbort body cleanUp = WriterT (onAbort (runWriterT body) (runWriterT cleanUp))
