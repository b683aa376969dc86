module Data.Char
  ( Char, ord, chr, isAscii, isAsciiUpper, isAsciiLower, isDigit, isOctDigit, isHexDigit, isSpace
  , isUpper, isLower, isAlpha, isLetter, isAlphaNum, toUpper, toLower, digitToInt, intToDigit
  ) where

import Model.Char
import Model.Prim
