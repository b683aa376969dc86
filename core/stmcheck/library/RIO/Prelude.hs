module RIO.Prelude
  ( id, const, (.), flip, ($), ($!), seq, asTypeOf, error, undefined, otherwise, not, (&&), (||)
  , fst, snd, curry, uncurry, maybe, either, (++), map, (==), (/=), compare, (<), (<=), (>), (>=)
  , max, min, (+), (-), (*), negate, abs, signum, fromInteger, toRational, quot, rem, div, mod
  , quotRem, divMod, toInteger, (/), recip, fromRational, fromEnum, minBound, maxBound, show
  , fromString, (<>), mempty, mappend, mconcat, toList, foldr, foldMap, traverse, sequenceA, mapM
  , sequence, fmap, (<$), pure, (<*>), liftA2, (*>), (<*), (>>=), (>>), return, fail, (<|>), some
  , many, mzero, mplus, (>>>), (***), (&&&), encodeUtf8, isJust, isNothing, fromMaybe, listToMaybe
  , maybeToList, catMaybes, mapMaybe, isLeft, isRight, fromLeft, fromRight, lefts, rights
  , partitionEithers, (&), on, fix, bool, comparing, Down(..), tshow, bimap, first, second, absurd
  , filter, reverse, lookup, take, drop, takeWhile, dropWhile, span, break, replicate, zip, zipWith
  , lines, unlines, unwords, null, length, sum, product, elem, notElem, all, any, and, or, concat
  , concatMap, words, (<$>), (<&>), ($>), void, liftA, liftA3, when, unless, guard, optional, (=<<)
  , (>=>), (<=<), (<$!>), join, liftM, liftM2, mfilter, forever, mapM_, traverse_, forM_, for_, forM
  , for, sequence_, sequenceA_, zipWithM, zipWithM_, filterM, foldM, foldM_, replicateM_, asum, msum
  , foldl', fold, whenM, unlessM, mapMaybeM, subtract, even, odd, fromIntegral, gcd, lcm, (^), pi
  , exp, log, sqrt, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, (**)
  , logBase, properFraction, truncate, round, ceiling, floor, isNaN, isInfinite, isNegativeZero
  , atan2, realToFrac, (^^), runReaderT, lift, ask, local, asks, runReader, toShort, fromShort
  , readMaybe
  ) where

import Model.Base hiding (concatMap)
import Model.Category hiding ((.), first, id, second)
import Model.Char8 hiding (lines, unlines, unwords, words)
import Model.Data
import Model.Extras hiding (error, map, show)
import Model.Functors
import Model.List
import Model.Monad
import Model.MoreList
import Model.MoreMonad
import Model.Number
import Model.Reader
import Model.ShortByteString hiding (length, null)
import Model.Text
