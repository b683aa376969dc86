module GHC.Real
  ( Rational, Real(..), Integral(..), Fractional(..), even, odd, fromIntegral, gcd, lcm, (^)
  , RealFrac(..), realToFrac, (^^)
  ) where

import Model.Base
import Model.Number
