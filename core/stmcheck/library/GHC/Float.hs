module GHC.Float (Double, Float, Floating(..), RealFloat(..)) where

import Model.Number
