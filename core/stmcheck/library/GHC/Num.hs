module GHC.Num
  ( Integer, Natural, Num((+), (-), (*), negate, abs, signum, fromInteger), subtract
  ) where

import Model.Base
import Model.Number
import Model.Prim
