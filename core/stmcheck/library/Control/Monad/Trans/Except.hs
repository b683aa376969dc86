module Control.Monad.Trans.Except
  ( ExceptT(..), Except, runExceptT, runExcept, mapExceptT, withExceptT, except, throwE, catchE
  ) where

import Model.Except
