module Control.Monad.Loops (anyM, allM, whileM_, untilM_, whileJust_, unfoldM) where

import Model.MoreMonad
