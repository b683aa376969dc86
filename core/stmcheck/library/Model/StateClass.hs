-- MonadState. The state of a monad that is not known is not followed.
module Model.StateClass where

import Model.Base
import Model.Except
import Model.Prim
import Model.Reader

class Monad m => MonadState s m | m -> s where
  get :: m s
  put :: s -> m ()
  state :: (s -> (a, s)) -> m a
  get = state (\before -> (before, before))
  put after = state (\_ -> ((), after))
  state f = get >>= \before -> let outcome = f before in put (snd outcome) >> return (fst outcome)

instance MonadState s m where
  get = primGuess
  put after = primRelease "put" after

instance MonadState s m => MonadState s (ReaderT r m) where
  get = lift get
  put after = lift (put after)
  state f = lift (state f)

instance MonadState s m => MonadState s (ExceptT e m) where
  get = lift get
  put after = lift (put after)
  state f = lift (state f)

instance MonadState s m => MonadState s (MaybeT m) where
  get = lift get
  put after = lift (put after)
  state f = lift (state f)

gets :: MonadState s m => (s -> a) -> m a
gets f = get >>= \current -> return (f current)

modify, modify' :: MonadState s m => (s -> s) -> m ()
modify f = state (\before -> ((), f before))
modify' f = get >>= \before -> put $! f before
