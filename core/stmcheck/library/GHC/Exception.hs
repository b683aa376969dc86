module GHC.Exception (SomeException, Exception(..), ErrorCall(..), ArithException(..), throw) where

import Model.Exception
import Model.Prim
