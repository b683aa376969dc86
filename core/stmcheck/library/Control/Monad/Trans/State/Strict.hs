module Control.Monad.Trans.State.Strict
  ( StateT(..), State, evalStateT, execStateT, mapStateT, runState, evalState, execState, gets
  , modify, modify', get, put, state
  ) where

import Model.StateClass
import Model.StrictState
