module Relude
  ( Bool(..), Ordering(..), Maybe(..), Char, Int, Integer, Natural, Word, Word8, Word16, Word32
  , Word64, Int8, Int16, Int32, Int64, IO, STM, SomeException, TVar, TMVar, String, Rational
  , Either(..), Ratio, id, const, (.), flip, ($), ($!), seq, asTypeOf, undefined, otherwise, not
  , (&&), (||), fst, snd, curry, uncurry, maybe, either, (++), map, Eq(..), Ord(..)
  , Num((+), (-), (*), negate, abs, signum, fromInteger), Real(..), Integral(..), Fractional(..)
  , Enum(..), Bounded(..), Show, IsString(..), Semigroup(..), Monoid(..)
  , Foldable(toList, foldr, foldMap), Traversable(..), Functor(..)
  , Applicative(pure, (<*>), liftA2, (*>), (<*)), Monad(..), MonadFail(..), Alternative(..)
  , MonadPlus(..), MonadIO(..), xor, ByteString, (>>>), (<<<), (&&&), ord, chr, coerce, MVar, isJust
  , isNothing, fromMaybe, listToMaybe, maybeToList, catMaybes, mapMaybe, isLeft, isRight, fromLeft
  , fromRight, lefts, rights, partitionEithers, swap, (&), on, fix, bool, comparing, Down(..), trace
  , traceId, traceShow, traceShowId, traceM, traceShowM, ExceptT(..), runExceptT, MaybeT(..)
  , maybeToExceptT, exceptToMaybeT, Exception(..), show, error, exitWith, exitSuccess, exitFailure
  , die, identity, (?:), leftToMaybe, rightToMaybe, maybeToRight, maybeToLeft, viaNonEmpty, ordNub
  , pass, (<<$>>), guardM, guarded, whenNothing, whenNothing_, whenNothingM, whenNothingM_
  , whenNotNull, Bifunctor(..), Const(..), Proxy(..), Void, absurd, HashMap, HashSet, Identity(..)
  , IntMap, IntSet, newMVar, newEmptyMVar, takeMVar, readMVar, tryTakeMVar, tryReadMVar, putMVar
  , tryPutMVar, swapMVar, newIORef, readIORef, writeIORef, atomicWriteIORef, modifyIORef
  , modifyIORef', atomicModifyIORef, atomicModifyIORef', atomically, newTVarIO, readTVarIO
  , newTMVarIO, newEmptyTMVarIO, filter, reverse, take, drop, takeWhile, dropWhile, splitAt, span
  , break, replicate, repeat, iterate, scanl, scanl1, scanr, scanr1, zip, zip3, zipWith, unzip
  , unzip3, null, length, sum, product, elem, notElem, all, any, and, or, concat, concatMap, Map
  , (<$>), (<&>), ($>), void, (<**>), liftA3, when, unless, guard, optional, (=<<), (>=>), (<=<)
  , (<$!>), join, mfilter, forever, mapM_, traverse_, forM_, for_, forM, sequence_, sequenceA_
  , zipWithM, zipWithM_, filterM, replicateM, replicateM_, asum, Sum(..), Product(..), All(..)
  , Any(..), First(..), Last(..), Endo(..), Alt(..), Ap(..), fromList, one, foldl', fold, foldlM
  , unfoldr, genericLength, find, isPrefixOf, uncons, inits, tails, group, intersperse, intercalate
  , transpose, sort, sortBy, sortOn, foldMap', ifM, whenM, unlessM, whenJust, whenJustM, mapMaybeM
  , NonEmpty(..), nonEmpty, tail, init, head, last, subtract, even, odd, fromIntegral, gcd, lcm, (^)
  , Double, Float
  , Floating(pi, exp, sqrt, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, (**), logBase)
  , RealFrac(..), RealFloat(..), realToFrac, (^^), numerator, denominator, Contravariant(..), (>$<)
  , phantom, ReaderT(..), Reader, MonadTrans(..), MonadReader(..), asks, withReaderT, runReader
  , cycle, (!!?), (&&^), (||^), allM, anyM, whenLeft, whenRight, whenLeft_, whenRight_, infinitely
  , throwSTM, catchSTM, newTVar, readTVar, writeTVar, modifyTVar', newTMVar, newEmptyTMVar
  , readTMVar, tryReadTMVar, takeTMVar, tryTakeTMVar, putTMVar, tryPutTMVar, swapTMVar, isEmptyTMVar
  , mkWeakTMVar, Seq, Set, ShortByteString, toShort, fromShort, MonadState(..), gets, modify
  , modify', StateT(..), State, evalStateT, execStateT, runState, evalState, execState, Text
  , unwords, unlines, lines, words, Handle, IORef, IOMode(..), BufferMode(..), withFile, stdin
  , stdout, stderr, FilePath, Read, readMaybe, reads
  ) where

import Model.Base hiding (concatMap, error, show)
import Model.Bits
import Model.ByteString hiding (concat, drop, empty, head, init, intercalate, isPrefixOf, last,
  length, null, reverse, splitAt, tail, take, uncons)
import Model.Category hiding ((.), first, id, second)
import Model.Char
import Model.Coerce
import Model.Concurrent hiding (newEmptyMVar, newMVar, putMVar, readMVar, swapMVar, takeMVar,
  tryPutMVar, tryReadMVar, tryTakeMVar)
import Model.Data
import Model.Debug
import Model.Except
import Model.Exception
import Model.Extras hiding (map)
import Model.Functors
import Model.HashMap hiding (empty, filter, foldl', foldr, fromList, map, mapMaybe, null, put,
  toList)
import Model.HashSet hiding (empty, filter, foldl', foldr, fromList, map, null, toList)
import Model.Identity
import Model.IntMap hiding (empty)
import Model.LiftedConcurrent
import Model.LiftedSTM
import Model.List hiding (cycle, head, init, last, lines, tail, unlines, unwords, words)
import Model.Map hiding (empty, filter, foldl', foldr, fromList, map, mapMaybe, null, put, toList)
import Model.Monad
import Model.Monoid
import Model.Monomorphic hiding (all, and, any, asum, concatMap, elem, find, fold, foldMap, foldl',
  foldr, forM_, for_, length, mapM_, notElem, null, or, product, sequenceA_, sequence_, sum,
  toList, traverse_)
import Model.MoreList
import Model.MoreMonad hiding (allM, anyM)
import Model.NonEmpty hiding (drop, dropWhile, filter, fromList, group, length, map, reverse, sort,
  sortBy, take, takeWhile, toList, uncons, zip, zipWith)
import Model.Number
import Model.Optic
import Model.Prim
import Model.Reader
import Model.Relude
import Model.STM hiding (atomically, newEmptyTMVarIO, newTMVarIO, newTVarIO, readTVarIO)
import Model.Sequence hiding (drop, empty, filter, fromList, length, null, replicate, reverse,
  sort, sortBy, sortOn, splitAt, take, zip)
import Model.Set hiding (empty, filter, foldl', foldr, fromList, map, null, toList)
import Model.ShortByteString hiding (empty, length, null)
import Model.StateClass
import Model.StrictState
import Model.StrictText hiding (all, any, concat, drop, dropWhile, empty, filter, head, init,
  intercalate, isPrefixOf, last, length, map, null, reverse, tail, take, takeWhile, uncons)
import Model.System hiding (atomicModifyIORef, atomicModifyIORef', atomicWriteIORef, die,
  exitFailure, exitSuccess, exitWith, modifyIORef, modifyIORef', newIORef, readIORef,
  writeIORef)
import Model.Text
