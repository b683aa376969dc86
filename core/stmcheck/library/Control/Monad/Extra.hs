module Control.Monad.Extra
  ( ifM, whenM, unlessM, notM, whenJust, whenJustM, whenMaybe, maybeM, fromMaybeM, eitherM, anyM
  , allM, concatMapM, mapMaybeM, whileM, module Control.Monad
  ) where

import Control.Monad
import Model.MoreMonad
