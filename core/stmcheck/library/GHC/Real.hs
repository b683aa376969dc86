module GHC.Real
  ( Rational, Ratio, Real(..), Integral(..), Fractional(..), even, odd, fromIntegral, gcd, lcm, (^)
  , RealFrac(..), realToFrac, (^^), (%), numerator, denominator
  ) where

import Model.Base
import Model.Number
