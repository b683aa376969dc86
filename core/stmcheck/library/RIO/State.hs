module RIO.State
  ( StateT(..), State, evalStateT, execStateT, mapStateT, runState, evalState, execState
  , MonadState(..), gets, modify, modify'
  ) where

import Model.LazyState
import Model.StateClass
