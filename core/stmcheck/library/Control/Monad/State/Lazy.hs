module Control.Monad.State.Lazy
  ( MonadState(..), StateT(..), State, evalStateT, execStateT, mapStateT, runState, evalState
  , execState, gets, modify, modify', MonadTrans(..), fix, module Control.Monad
  , module Control.Monad.IO.Class
  ) where

import Control.Monad
import Control.Monad.IO.Class
import Model.Data (fix)
import Model.LazyState
import Model.Reader
import Model.StateClass
