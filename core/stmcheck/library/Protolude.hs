module Protolude
  ( Bool(..), Ordering(..), Maybe(..), Char, Int, Integer, Word, Word8, Word16, Word32, Word64, Int8
  , Int16, Int32, Int64, IO, STM, SomeException, Rational, Either(..), Ratio, const, (.), flip, ($)
  , ($!), seq, asTypeOf, until, undefined, otherwise, not, (&&), (||), fst, snd, curry, uncurry
  , maybe, either, (++), Eq(..), Ord(..), Num((+), (-), (*), negate, abs, signum, fromInteger)
  , Real(..), Integral(..), Fractional(..), Enum(..), Bounded(..), Show, IsString, Semigroup(..)
  , Monoid(..), Foldable(toList, foldr, foldMap), Traversable(..), Functor(..)
  , Applicative(pure, (<*>), liftA2, (*>), (<*)), Monad(..), MonadFail, Alternative(..)
  , MonadPlus(..), MonadIO(..), Async(asyncThreadId), async, asyncBound, asyncOn, withAsync
  , withAsyncBound, wait, waitCatch, poll, waitAny, waitAnyCancel, waitAnyCatch, waitAnyCatchCancel
  , waitEither, waitEitherCancel, waitBoth, waitEither_, link2, cancel, link, cancelWith, race
  , race_, concurrently, Bits(..), ByteString, ord, chr, isAscii, isDigit, isHexDigit, isSpace
  , isUpper, isLower, isAlpha, isLetter, isAlphaNum, toUpper, toLower, digitToInt, intToDigit
  , encodeUtf8, ThreadId, MVar, Chan, QSem, forkIO, forkOS, forkOn, forkIOWithUnmask
  , forkOnWithUnmask, forkFinally, takeMVar, readMVar, tryTakeMVar, tryReadMVar, swapMVar
  , modifyMVarMasked, modifyMVar, modifyMVarMasked_, modifyMVar_, withMVarMasked, withMVar, readChan
  , myThreadId, killThread, threadDelay, yield, getNumCapabilities, setNumCapabilities
  , mkWeakThreadId, newQSem, waitQSem, signalQSem, newMVar, newEmptyMVar, putMVar, tryPutMVar
  , isEmptyMVar, newChan, writeChan, dupChan, writeList2Chan, isJust, isNothing, fromMaybe
  , listToMaybe, maybeToList, catMaybes, mapMaybe, isLeft, isRight, fromLeft, fromRight, lefts
  , rights, partitionEithers, swap, (&), on, fix, bool, comparing, Down(Down), MonadError(..)
  , ExceptT(..), Except, runExceptT, runExcept, throwE, catchE, mapExceptT, withExceptT
  , Exception(..), ErrorCall(..), AssertionFailed(..), BlockedIndefinitelyOnSTM(..)
  , BlockedIndefinitelyOnMVar(..), AsyncException(..), ArithException(..), evaluate, catch, handle
  , try, catchJust, handleJust, tryJust, Handler(..), catches, onException, finally, bracket
  , bracket_, bracketOnError, mask, uninterruptibleMask, interruptible, mask_, uninterruptibleMask_
  , map, show, identity, leftToMaybe, rightToMaybe, maybeToRight, maybeToLeft, ordNub, headMay
  , lastMay, tailMay, initMay, minimumMay, maximumMay, headDef, lastDef, tailSafe, initSafe, atMay
  , pass, (<<$>>), (<&&>), (<||>), guardM, guarded, Bifunctor(..), Const(..), Proxy(..), Void
  , absurd, Identity(..), IntMap, IntSet, StateT(..), State, evalStateT, execStateT, runState
  , evalState, execState, fromStrict, toStrict, filter, reverse, take, drop, takeWhile, dropWhile
  , splitAt, break, replicate, repeat, iterate, cycle, scanl, scanr, zip, zipWith, unzip, null
  , length, sum, product, elem, notElem, all, any, and, or, concat, concatMap, maximum, minimum
  , foldl, Map, (<$>), (<&>), ($>), void, (<**>), liftA, liftA3, when, unless, guard, optional
  , (=<<), (>=>), (<=<), (<$!>), join, ap, liftM, liftM2, liftM3, mfilter, forever, mapM_, traverse_
  , forM_, for_, forM, for, sequence_, sequenceA_, zipWithM, zipWithM_, filterM, foldM, foldM_
  , replicateM, replicateM_, asum, msum, Sum(..), Product(..), All(..), Any(..), First(..), Last(..)
  , Endo(..), Alt(..), Ap(..), foldl', foldr', fold, foldlM, foldrM, maximumBy, minimumBy, unfoldr
  , genericLength, find, isPrefixOf, isSuffixOf, isInfixOf, uncons, inits, tails, group, groupBy
  , intersperse, intercalate, transpose, sort, sortBy, ifM, whenM, unlessM, concatMapM, NonEmpty(..)
  , nonEmpty, subtract, even, odd, fromIntegral, gcd, lcm, (^), Double, Float, Floating(..)
  , RealFrac(..), RealFloat(..), realToFrac, (^^), (%), numerator, denominator, head, sortOn, panic
  , die, throwIO, throwTo, (&&^), (||^), foreach, hush, ReaderT(..), Reader, lift, MonadReader(..)
  , asks, runReader, atomically, retry, orElse, check, throwSTM, catchSTM, Seq, Set, MonadState(..)
  , gets, modify, Text, unwords, unlines, lines, words, Handle, IOMode(..), ExitCode(..), withFile
  , exitWith, exitSuccess, exitFailure, stdin, stdout, stderr, openFile, getArgs, FilePath
  , IOException, Read, ioError, reads
  ) where

import Model.Async
import Model.Base hiding (concatMap, map, show)
import Model.Bits
import Model.ByteString hiding (concat, drop, empty, head, intercalate, isPrefixOf, isSuffixOf,
  length, null, reverse, splitAt, take, uncons)
import Model.Char
import Model.Char8 hiding (head, lines, unlines, unwords, words)
import Model.Concurrent hiding (throwTo)
import Model.Data
import Model.Except
import Model.Exception hiding (throwIO)
import Model.Extras hiding (die, exitFailure, exitSuccess, exitWith)
import Model.Functors
import Model.Identity
import Model.IntMap hiding (empty)
import Model.LazyState
import Model.LazyText hiding (Text, empty, length, null)
import Model.List hiding (head, lines, unlines, unwords, words)
import Model.Map hiding (empty, filter, foldl, foldl', foldr, foldr', map, mapMaybe, null, put,
  toList)
import Model.Monad
import Model.Monoid
import Model.MoreList hiding (sortOn)
import Model.MoreMonad
import Model.NonEmpty hiding (drop, dropWhile, filter, group, groupBy, head, length, map, reverse,
  sort, sortBy, take, takeWhile, toList, uncons, zip, zipWith)
import Model.Number
import Model.Prim
import Model.Protolude
import Model.Reader
import Model.STM
import Model.Sequence hiding (drop, empty, filter, length, null, replicate, reverse, sort, sortBy,
  sortOn, splitAt, take, zip)
import Model.Set hiding (empty, filter, foldl, foldl', foldr, foldr', map, null, toList)
import Model.StateClass
import Model.StrictText hiding (all, any, concat, drop, dropWhile, empty, filter, head,
  intercalate, isInfixOf, isPrefixOf, isSuffixOf, length, map, null, reverse, take, takeWhile,
  toLower, toUpper, uncons)
import Model.System hiding (die)
import Model.Text
