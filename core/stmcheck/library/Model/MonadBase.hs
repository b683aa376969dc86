-- `liftBase` of transformers-base. Over IO it is `liftIO`; a stack over STM has no model.
module Model.MonadBase where

import Model.Base
import Model.Prim

class (Monad b, Monad m) => MonadBase b m where
  liftBase :: b a -> m a

instance MonadBase IO m where
  liftBase action = liftIO action

instance MonadBase STM STM where
  liftBase action = action
