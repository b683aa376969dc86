module Control.Applicative
  ( Applicative(pure, (<*>), liftA2, (*>), (<*)), Alternative(..), (<$>), (<$), (<**>), liftA
  , liftA3, optional, Const(..)
  ) where

import Model.Base
import Model.Functors (Const(..))
import Model.Monad
