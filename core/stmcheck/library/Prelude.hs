module Prelude
  ( Bool(..), Maybe(..), Either(..), Ordering(..), Char, String, Int, Integer, Word, Float, Double
  , Rational, IO, Eq(..), Ord(..), Enum(..), Bounded(..)
  , Num((+), (-), (*), negate, abs, signum, fromInteger), Real(..), Integral(..), Fractional(..)
  , Floating(..), RealFrac(..), RealFloat(..), Semigroup(..), Monoid(..), Functor(..)
  , Applicative(pure, (<*>), (*>), (<*)), Monad(..), MonadFail(..), Foldable(foldr, foldMap)
  , Traversable(..), Show(..), Read(..), (&&), (||), not, otherwise, maybe, either, fst, snd
  , curry, uncurry, id, const, (.), flip, ($), ($!), seq, until, asTypeOf, error
  , errorWithoutStackTrace, undefined, subtract, even, odd, gcd, lcm, (^), (^^), fromIntegral
  , realToFrac, (<$>), (=<<), mapM_, sequence_, map, (++), filter, head, last, tail, init, (!!)
  , null, length, reverse, and, or, any, all, concat, concatMap, foldl, foldl1, foldr1, elem
  , notElem, maximum, minimum, sum, product, scanl, scanl1, scanr, scanr1, iterate, repeat
  , replicate, cycle, take, drop, takeWhile, dropWhile, span, break, splitAt, lookup, zip, zip3
  , zipWith, zipWith3, unzip, unzip3, lines, words, unlines, unwords, ShowS, ReadS, shows
  , showChar, showString, showParen, read, reads, FilePath, IOError, ioError, userError, putChar
  , putStr, putStrLn, print, getChar, getLine, getContents, interact, readFile, writeFile
  , appendFile, readIO, readLn
  ) where

import Model.Base hiding (concatMap)
import Model.List
import Model.Monad
import Model.Number
import Model.Prim
import Model.Text
