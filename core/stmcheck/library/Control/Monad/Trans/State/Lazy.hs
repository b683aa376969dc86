module Control.Monad.Trans.State.Lazy
  ( StateT(..), State, evalStateT, execStateT, mapStateT, runState, evalState, execState, gets
  , modify, modify', get, put, state
  ) where

import Model.LazyState
import Model.StateClass
