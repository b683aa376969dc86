module Control.Applicative
  ( Applicative(pure, (<*>), liftA2, (*>), (<*)), Alternative(..), (<$>), (<$), (<**>), liftA
  , liftA3, optional
  ) where

import Model.Base
import Model.Monad
