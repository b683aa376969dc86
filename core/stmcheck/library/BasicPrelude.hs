module BasicPrelude
  ( Bool(..), Ordering(..), Maybe(..), Char, Int, Integer, Word, Word8, Word32, Word64, Int32, Int64
  , IO, SomeException, String, ShowS, Rational, Either(..), const, flip, ($), ($!), seq, asTypeOf
  , until, error, undefined, otherwise, not, (&&), (||), fst, snd, curry, uncurry, maybe, either
  , Eq(..), Ord(..), Num((+), (-), (*), negate, abs, signum, fromInteger), Real(..), Integral(..)
  , Fractional(..), Enum(..), Bounded(..), Show(..), IsString(..), (<>), Monoid(..)
  , Foldable(foldr, foldMap), Traversable(..), Functor(..)
  , Applicative(pure, (<*>), liftA2, (*>), (<*)), Monad(..), MonadFail(..), (<|>), MonadPlus(..)
  , MonadIO(..), ByteString, id, (.), first, second, (***), (&&&), encodeUtf8, (++), isJust
  , isNothing, fromMaybe, listToMaybe, maybeToList, catMaybes, mapMaybe, lefts, rights
  , partitionEithers, swap, on, bool, comparing, Down(..), Exception(..), map, tshow, HashMap
  , HashSet, IntMap, IntSet, head, tail, last, init, (!!), filter, reverse, lookup, take, drop
  , takeWhile, dropWhile, splitAt, span, break, replicate, repeat, iterate, cycle, scanl, scanl1
  , scanr, scanr1, zip, zip3, zipWith, zipWith3, unzip, unzip3, null, length, sum, product, elem
  , notElem, all, any, and, or, concatMap, maximum, minimum, foldl, foldl1, foldr1, Map, (<$>), void
  , when, unless, guard, (=<<), (>=>), (<=<), (<$!>), join, ap, liftM, liftM2, liftM3, mfilter
  , forever, mapM_, traverse_, forM_, for_, forM, for, sequence_, sequenceA_, zipWithM, zipWithM_
  , filterM, foldM, foldM_, replicateM, replicateM_, asum, msum, foldl', foldl1', foldr', maximumBy
  , minimumBy, unfoldr, genericLength, find, findIndex, findIndices, elemIndex, elemIndices
  , isPrefixOf, isSuffixOf, isInfixOf, isSubsequenceOf, stripPrefix, singleton, uncons, partition
  , dropWhileEnd, inits, tails, group, groupBy, intersperse, transpose, nub, nubBy, delete, deleteBy
  , (\\), union, intersect, insert, insertBy, sort, sortBy, sortOn, subtract, even, odd
  , fromIntegral, gcd, lcm, (^), Double, Float, Floating(..), RealFrac(..), RealFloat(..)
  , realToFrac, (^^), lift, Seq, Set, Text, unwords, unlines, lines, words, FilePath, IOError, ReadS
  , IOException, Read(..), shows, showChar, showString, showParen, ioError, reads, userError
  ) where

import Model.Base hiding ((++), (.), concatMap, id, map)
import Model.ByteString hiding (drop, head, init, isPrefixOf, isSuffixOf, last, length, null,
  reverse, singleton, splitAt, tail, take, uncons)
import Model.Category
import Model.Char8 hiding (head, last, lines, singleton, unlines, unwords, words)
import Model.Classy hiding (break, catMaybes, delete, drop, dropWhile, filter, lookup, partition,
  replicate, replicateM, reverse, singleton, span, splitAt, take, takeWhile, uncons, union)
import Model.Data
import Model.Exception
import Model.Extras hiding (error, show)
import Model.HashMap hiding (delete, filter, foldl', foldr, insert, lookup, map, mapMaybe, null,
  singleton, union)
import Model.HashSet hiding (delete, filter, foldl', foldr, insert, map, null, singleton, union)
import Model.IntMap
import Model.List hiding (lines, unlines, unwords, words)
import Model.Map hiding ((\\), delete, filter, foldl, foldl', foldr, foldr', insert, lookup, map,
  mapMaybe, null, partition, singleton, union)
import Model.Monad
import Model.MoreList
import Model.Number
import Model.Prim
import Model.Reader
import Model.Sequence hiding (drop, filter, length, lookup, null, partition, replicate, reverse,
  singleton, sort, sortBy, sortOn, splitAt, take, zip)
import Model.Set hiding ((\\), delete, filter, foldl, foldl', foldr, foldr', insert, map, null,
  partition, singleton, union)
import Model.StrictText hiding (all, any, drop, dropWhile, filter, head, init, isInfixOf,
  isPrefixOf, isSuffixOf, last, length, map, null, reverse, singleton, stripPrefix, tail,
  take, takeWhile, uncons)
import Model.Text
