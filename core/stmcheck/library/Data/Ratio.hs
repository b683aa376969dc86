module Data.Ratio (Ratio, Rational, (%), numerator, denominator) where

import Model.Base
import Model.Number
