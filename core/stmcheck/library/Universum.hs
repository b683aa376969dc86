module Universum
  ( Bool(..), Ordering(..), Maybe(..), Char, Int, Integer, Natural, Word, Word8, Word16, Word32
  , Word64, Int8, Int16, Int32, Int64, IO, STM, SomeException, TVar, String, Rational, Either(..)
  , Ratio, id, const, (.), flip, ($), ($!), seq, asTypeOf, undefined, otherwise, not, (&&), (||)
  , fst, snd, curry, uncurry, maybe, either, (++), Eq(..), Ord(..)
  , Num((+), (-), (*), negate, abs, signum, fromInteger), Real(..), Integral(..), Fractional(..)
  , Enum(..), Bounded(..), Show, IsString(..), Semigroup(..), Monoid(..), Foldable, Traversable(..)
  , Functor(..), Applicative(pure, (<*>), liftA2, (*>), (<*)), Monad(..), MonadFail(..)
  , Alternative(..), MonadPlus(..), MonadIO(..), xor, ByteString, MonadThrow, MonadCatch
  , MonadMask(mask, uninterruptibleMask), onException, finally, bracket, bracket_, (&&&), ord, chr
  , MVar, isJust, isNothing, fromMaybe, maybeToList, catMaybes, mapMaybe, isLeft, isRight, fromLeft
  , fromRight, lefts, rights, partitionEithers, swap, (&), on, fix, bool, comparing, Down(..)
  , ExceptT(..), runExceptT, MaybeT(..), maybeToExceptT, exceptToMaybeT, Exception(..), map, show
  , error, exitWith, exitSuccess, exitFailure, die, (?:), leftToMaybe, rightToMaybe, maybeToRight
  , maybeToLeft, ordNub, pass, (<<$>>), guardM, whenNothing, whenNothing_, whenNothingM
  , whenNothingM_, whenNotNull, Bifunctor(..), Const(..), Proxy(..), Void, absurd, HashMap, HashSet
  , Identity(..), IntMap, IntSet, fromStrict, toStrict, _1, _2, _3, (^.), view, (^..), (^?), preview
  , over, (%~), set, (.~), use, preuse, newMVar, newEmptyMVar, takeMVar, readMVar, tryTakeMVar
  , tryReadMVar, putMVar, tryPutMVar, swapMVar, newIORef, readIORef, writeIORef, atomicWriteIORef
  , modifyIORef, modifyIORef', atomicModifyIORef, atomicModifyIORef', atomically, newTVarIO
  , readTVarIO, filter, reverse, take, drop, takeWhile, dropWhile, splitAt, break, replicate, repeat
  , iterate, cycle, scanl, scanr, zip, zip3, zipWith, unzip, unzip3, concat, maximum, minimum
  , foldl1, foldr1, Map, (<$>), (<&>), ($>), void, (<**>), liftA3, when, unless, guard, optional
  , (=<<), (>=>), (<=<), (<$!>), join, ap, liftM2, liftM3, mfilter, forever, forM, zipWithM
  , zipWithM_, filterM, foldM, foldM_, replicateM, replicateM_, Sum(..), Product(..), All(..)
  , Any(..), First(..), Last(..), Endo(..), Alt(..), toList, fromList, one, null, length, sum
  , product, elem, notElem, all, any, and, or, find, safeHead, foldr, foldl, foldl', foldMap
  , concatMap, fold, traverse_, mapM_, for_, forM_, sequence_, sequenceA_, asum, foldlM, foldrM
  , maximumBy, minimumBy, unfoldr, genericLength, isPrefixOf, uncons, inits, tails, intersperse
  , intercalate, transpose, sort, sortBy, sortOn, ifM, whenM, unlessM, whenJust, whenJustM
  , NonEmpty(..), nonEmpty, tail, init, head, last, group, groupBy, subtract, even, odd
  , fromIntegral, gcd, lcm, (^), Double, Float
  , Floating(pi, exp, sqrt, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, (**), logBase)
  , RealFrac(..), realToFrac, (^^), numerator, denominator, Lens, Traversal, Lens', Traversal'
  , ReaderT(..), Reader, MonadTrans(..), MonadReader(..), asks, runReader, newTVar, readTVar
  , writeTVar, modifyTVar', throwM, catch, try, catchAny, handleAny, tryAny, bracketOnError, Seq
  , Set, MonadState(..), gets, modify, modify', StateT(..), State, evalStateT, execStateT, runState
  , evalState, execState, Text, unwords, unlines, lines, words, Handle, IORef, IOMode(..), stdin
  , stdout, stderr, FilePath, Read, reads
  ) where

import Model.Base hiding (concatMap, error, foldMap, foldr, map, show, toList)
import Model.Bits
import Model.ByteString hiding (concat, drop, empty, head, init, intercalate, isPrefixOf, last,
  length, null, reverse, splitAt, tail, take, uncons)
import Model.Catch hiding (bracketOnError, catch, throwM, try)
import Model.Category hiding ((.), first, id, second)
import Model.Char
import Model.Concurrent hiding (newEmptyMVar, newMVar, putMVar, readMVar, swapMVar, takeMVar,
  tryPutMVar, tryReadMVar, tryTakeMVar)
import Model.Data
import Model.Except
import Model.Exception hiding (bracket, bracketOnError, bracket_, catch, finally, mask,
  onException, try, uninterruptibleMask)
import Model.Extras
import Model.Functors
import Model.HashMap hiding (empty, filter, foldl', foldr, fromList, map, mapMaybe, null, put,
  toList)
import Model.HashSet hiding (empty, filter, foldl', foldr, fromList, map, null, toList)
import Model.Identity
import Model.IntMap hiding (empty)
import Model.LazyText hiding (Text, empty, length, null)
import Model.Lens
import Model.LiftedConcurrent
import Model.LiftedSTM
import Model.List hiding (all, and, any, concatMap, elem, foldl, head, init, last, length, lines,
  notElem, null, or, product, sum, tail, unlines, unwords, words)
import Model.Map hiding (empty, filter, foldl, foldl', foldr, fromList, map, mapMaybe, null, put,
  toList)
import Model.Monad hiding (asum, forM_, for_, mapM_, sequenceA_, sequence_, traverse_)
import Model.Monoid
import Model.Monomorphic hiding (foldM)
import Model.MoreList hiding (find, fold, foldl', group, groupBy)
import Model.MoreMonad
import Model.NonEmpty hiding (drop, dropWhile, filter, fromList, length, map, reverse, sort,
  sortBy, take, takeWhile, toList, uncons, zip, zipWith)
import Model.Number
import Model.Optic
import Model.Prim
import Model.Reader
import Model.STM hiding (atomically, newTVarIO, readTVarIO)
import Model.Safe
import Model.Sequence hiding (drop, empty, filter, fromList, length, null, replicate, reverse,
  sort, sortBy, sortOn, splitAt, take, zip)
import Model.Set hiding (empty, filter, foldl, foldl', foldr, fromList, map, null, toList)
import Model.StateClass
import Model.StrictState
import Model.StrictText hiding (all, any, concat, drop, dropWhile, empty, filter, head, init,
  intercalate, isPrefixOf, last, length, map, null, reverse, tail, take, takeWhile, uncons)
import Model.System hiding (atomicModifyIORef, atomicModifyIORef', atomicWriteIORef, die,
  exitFailure, exitSuccess, exitWith, modifyIORef, modifyIORef', newIORef, readIORef,
  writeIORef)
import Model.Text
