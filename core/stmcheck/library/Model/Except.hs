-- ExceptT and MaybeT. In a monad that is not known, an error is an exception like any other.
module Model.Except where

import Model.Base
import Model.Identity
import Model.Prim
import Model.Reader

class Monad m => MonadError e m | m -> e where
  throwError :: e -> m a
  catchError :: m a -> (e -> m a) -> m a

instance MonadError e m where
  throwError failure = primRelease "throwError" failure >> primStop
  catchError body handler = primCatch body (primGuess >>= handler)

-- STM has no such instance. This is the `STM m` of io-classes, where an error may commit.
instance MonadError e STM where
  throwError failure = do
    primRelease "throwError" failure
    primUnsupported "a `throwError` that may commit the transaction"
    primStop
  catchError body handler =
    primUnsupported "a `catchError` that may undo nothing" >> primCatchSTM body handler

instance MonadError e (Either e) where
  throwError failure = Left failure
  catchError body handler = either handler Right body

instance MonadError () Maybe where
  throwError () = Nothing
  catchError body handler = maybe (handler ()) Just body

instance MonadError e m => MonadError e (ReaderT r m) where
  throwError failure = lift (throwError failure)
  catchError body handler =
    ReaderT (\env -> catchError (runReaderT body env) (\failure -> runReaderT (handler failure) env))

liftEither :: MonadError e m => Either e a -> m a
liftEither outcome = either throwError return outcome

-- ExceptT

newtype ExceptT e m a = ExceptT (m (Either e a))

type Except e = ExceptT e Identity

runExceptT :: ExceptT e m a -> m (Either e a)
runExceptT (ExceptT m) = m

runExcept :: Except e a -> Either e a
runExcept m = runIdentity (runExceptT m)

except :: Monad m => Either e a -> ExceptT e m a
except outcome = ExceptT (return outcome)

throwE :: Monad m => e -> ExceptT e m a
throwE failure = ExceptT (return (Left failure))

catchE :: Monad m => ExceptT e m a -> (e -> ExceptT e' m a) -> ExceptT e' m a
catchE body handler = ExceptT (runExceptT body >>= \outcome -> case outcome of
  Left failure -> runExceptT (handler failure)
  Right x -> return (Right x))

mapExceptT :: (m (Either e a) -> n (Either e' b)) -> ExceptT e m a -> ExceptT e' n b
mapExceptT f m = ExceptT (f (runExceptT m))

withExceptT :: Functor m => (e -> e') -> ExceptT e m a -> ExceptT e' m a
withExceptT f m = ExceptT (fmap (either (\failure -> Left (f failure)) Right) (runExceptT m))

instance MonadTrans (ExceptT e) where
  lift action = ExceptT (action >>= \x -> return (Right x))

instance Functor m => Functor (ExceptT e m) where
  fmap f m = ExceptT (fmap (fmap f) (runExceptT m))

instance Monad m => Applicative (ExceptT e m) where
  pure x = ExceptT (return (Right x))
  m <*> n = m >>= \f -> n >>= \x -> pure (f x)
  m *> n = m >>= \_ -> n
  loopOver xs f plain = ExceptT (loopOver xs (\x -> runExceptT (f x)) (runExceptT plain))

instance Monad m => Monad (ExceptT e m) where
  m >>= f = ExceptT (runExceptT m >>= \outcome -> case outcome of
    Left failure -> return (Left failure)
    Right x -> runExceptT (f x))

instance MonadFail m => MonadFail (ExceptT e m) where
  fail text = ExceptT (fail text)

instance (Monad m, Monoid e) => Alternative (ExceptT e m) where
  empty = throwE mempty
  m <|> n = catchE m (\failure -> withExceptT (mappend failure) n)

instance (Monad m, Monoid e) => MonadPlus (ExceptT e m) where
  mzero = empty

instance MonadIO m => MonadIO (ExceptT e m) where
  liftIO action = lift (liftIO action)

instance MonadReader r m => MonadReader r (ExceptT e m) where
  ask = lift ask
  local f m = ExceptT (local f (runExceptT m))

instance Monad m => MonadError e (ExceptT e m) where
  throwError failure = throwE failure
  catchError body handler = catchE body handler

-- MaybeT

newtype MaybeT m a = MaybeT {runMaybeT :: m (Maybe a)}

mapMaybeT :: (m (Maybe a) -> n (Maybe b)) -> MaybeT m a -> MaybeT n b
mapMaybeT f m = MaybeT (f (runMaybeT m))

maybeToExceptT :: Functor m => e -> MaybeT m a -> ExceptT e m a
maybeToExceptT failure m = ExceptT (fmap (maybe (Left failure) Right) (runMaybeT m))

exceptToMaybeT :: Functor m => ExceptT e m a -> MaybeT m a
exceptToMaybeT m = MaybeT (fmap (either (const Nothing) Just) (runExceptT m))

instance MonadTrans MaybeT where
  lift action = MaybeT (action >>= \x -> return (Just x))

instance Functor m => Functor (MaybeT m) where
  fmap f m = MaybeT (fmap (fmap f) (runMaybeT m))

instance Monad m => Applicative (MaybeT m) where
  pure x = MaybeT (return (Just x))
  m <*> n = m >>= \f -> n >>= \x -> pure (f x)
  m *> n = m >>= \_ -> n
  loopOver xs f plain = MaybeT (loopOver xs (\x -> runMaybeT (f x)) (runMaybeT plain))

instance Monad m => Monad (MaybeT m) where
  m >>= f = MaybeT (runMaybeT m >>= \outcome -> case outcome of
    Nothing -> return Nothing
    Just x -> runMaybeT (f x))

instance Monad m => MonadFail (MaybeT m) where
  fail _ = empty

instance Monad m => Alternative (MaybeT m) where
  empty = MaybeT (return Nothing)
  m <|> n = MaybeT (runMaybeT m >>= \outcome -> case outcome of
    Nothing -> runMaybeT n
    Just _ -> return outcome)

instance Monad m => MonadPlus (MaybeT m) where
  mzero = empty

instance MonadIO m => MonadIO (MaybeT m) where
  liftIO action = lift (liftIO action)

instance MonadReader r m => MonadReader r (MaybeT m) where
  ask = lift ask
  local f m = MaybeT (local f (runMaybeT m))

instance MonadError e m => MonadError e (MaybeT m) where
  throwError failure = lift (throwError failure)
  catchError body handler =
    MaybeT (catchError (runMaybeT body) (\failure -> runMaybeT (handler failure)))
