module Data.Functor (Functor(..), (<$>), (<&>), ($>), void) where

import Model.Base
import Model.Monad
