module RIO.Char
  ( Char, ord, isAscii, isAsciiUpper, isAsciiLower, isDigit, isOctDigit, isHexDigit, isSpace
  , isUpper, isLower, isAlpha, isLetter, isAlphaNum, toUpper, toLower
  ) where

import Model.Char
import Model.Prim
