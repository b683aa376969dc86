-- Data.Char: exact for ASCII, opaque where Unicode's tables decide.
module Model.Char where

import Model.Base
import Model.Number ()
import Model.Prim

ord :: Char -> Int
ord c = fromEnum c

chr :: Int -> Char
chr n = toEnum n

between :: Char -> Char -> Char -> Bool
between low high c = low <= c && c <= high

isAscii, isAsciiUpper, isAsciiLower, isDigit, isOctDigit, isHexDigit :: Char -> Bool
isAscii c = ord c < 128
isAsciiUpper c = between 'A' 'Z' c
isAsciiLower c = between 'a' 'z' c
isDigit c = between '0' '9' c
isOctDigit c = between '0' '7' c
isHexDigit c = isDigit c || between 'a' 'f' c || between 'A' 'F' c

isSpace, isUpper, isLower, isAlpha, isLetter, isAlphaNum :: Char -> Bool
isSpace c = if isAscii c then c == ' ' || between '\t' '\r' c else unicodeIsSpace c
isUpper c = if isAscii c then isAsciiUpper c else unicodeIsUpper c
isLower c = if isAscii c then isAsciiLower c else unicodeIsLower c
isAlpha c = if isAscii c then isAsciiUpper c || isAsciiLower c else unicodeIsAlpha c
isLetter c = isAlpha c
isAlphaNum c = if isAscii c then isAlpha c || isDigit c else unicodeIsAlphaNum c

toUpper, toLower :: Char -> Char
toUpper c
  | isAsciiLower c = chr (ord c - 32)
  | otherwise = if isAscii c then c else unicodeToUpper c
toLower c
  | isAsciiUpper c = chr (ord c + 32)
  | otherwise = if isAscii c then c else unicodeToLower c

unicodeIsSpace, unicodeIsUpper, unicodeIsLower, unicodeIsAlpha, unicodeIsAlphaNum :: Char -> Bool
unicodeToUpper, unicodeToLower :: Char -> Char

digitToInt :: Char -> Int
digitToInt c
  | isDigit c = ord c - ord '0'
  | isHexDigit c = ord (toLower c) - ord 'a' + 10
  | otherwise = primCrash "a `digitToInt` of a character that is no digit"

intToDigit :: Int -> Char
intToDigit n
  | n < 0 || n > 15 = primCrash "an `intToDigit` that is out of range"
  | n < 10 = chr (ord '0' + n)
  | otherwise = chr (ord 'a' + n - 10)
