module GHC.Types (Bool(..), Ordering(..), Char, Int, Word, IO, Double, Float) where

import Model.Number
import Model.Prim
