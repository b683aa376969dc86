module BasePrelude
  ( Bool(..), Ordering(..), Maybe(..), Char, Int, Integer, Natural, Word, Word8, Word16, Word32
  , Word64, Int8, Int16, Int32, Int64, IO, STM, SomeException, TVar, String, ShowS, Rational
  , Either(..), Ratio, const, flip, ($), ($!), seq, asTypeOf, until, error, errorWithoutStackTrace
  , undefined, otherwise, not, (&&), (||), fst, snd, curry, uncurry, maybe, either, (++), map
  , Eq(..), Ord(..), Num((+), (-), (*), negate, abs, signum, fromInteger), Real(..), Integral(..)
  , Fractional(..), Enum(..), Bounded(..), Show(..), IsString(..), Semigroup(..), Monoid(..)
  , Foldable(foldr, foldMap), Traversable(..), Functor(..)
  , Applicative(pure, (<*>), liftA2, (*>), (<*)), Monad(..), MonadFail(..), Alternative(..)
  , MonadPlus(..), MonadIO(..), Ix(..), Bits(..), Category(..), (>>>), (<<<)
  , Arrow(arr, (***), (&&&)), ArrowChoice(..), ord, chr, isAscii, isAsciiUpper, isAsciiLower
  , isDigit, isOctDigit, isHexDigit, isSpace, isUpper, isLower, isAlpha, isLetter, isAlphaNum
  , toUpper, toLower, digitToInt, intToDigit, inline, lazy, coerce, ThreadId, MVar, Chan, QSem
  , forkIO, forkOS, forkOn, forkIOWithUnmask, forkOnWithUnmask, forkFinally, timeout, takeMVar
  , readMVar, tryTakeMVar, tryReadMVar, swapMVar, modifyMVarMasked, modifyMVar, modifyMVarMasked_
  , modifyMVar_, withMVarMasked, withMVar, readChan, myThreadId, killThread, throwTo, labelThread
  , threadDelay, yield, getNumCapabilities, getNumProcessors, setNumCapabilities, numCapabilities
  , mkWeakThreadId, mkWeakIORef, newQSem, waitQSem, signalQSem, newMVar, newEmptyMVar, putMVar
  , tryPutMVar, isEmptyMVar, newChan, writeChan, dupChan, writeList2Chan, isJust, isNothing
  , fromJust, fromMaybe, listToMaybe, maybeToList, catMaybes, mapMaybe, isLeft, isRight, fromLeft
  , fromRight, lefts, rights, partitionEithers, swap, (&), on, fix, bool, comparing, Down(..), trace
  , traceId, traceShow, traceShowId, traceM, traceShowM, traceIO, traceEventIO, traceMarkerIO
  , Exception(..), ErrorCall(..), AssertionFailed(..), BlockedIndefinitelyOnSTM(..)
  , BlockedIndefinitelyOnMVar(..), AsyncException(..), ArithException(..), throw, assert, throwIO
  , evaluate, catch, handle, try, catchJust, handleJust, tryJust, Handler(..), catches, onException
  , finally, bracket, bracket_, bracketOnError, mask, uninterruptibleMask, interruptible, mask_
  , uninterruptibleMask_, Bifunctor(..), Const(..), Proxy(..), Void, absurd, Identity(..), head
  , tail, last, init, (!!), filter, reverse, lookup, take, drop, takeWhile, dropWhile, splitAt, span
  , break, replicate, repeat, iterate, cycle, scanl, scanl1, scanr, scanr1, zip, zip3, zipWith
  , zipWith3, unzip, unzip3, lines, unlines, unwords, null, length, sum, product, elem, notElem, all
  , any, and, or, concat, concatMap, maximum, minimum, foldl, foldl1, foldr1, words, (<$>), (<&>)
  , ($>), void, (<**>), liftA, liftA3, when, unless, guard, optional, (=<<), (>=>), (<=<), (<$!>)
  , join, ap, liftM, liftM2, liftM3, mfilter, forever, mapM_, traverse_, forM_, for_, forM, for
  , sequence_, sequenceA_, zipWithM, zipWithM_, filterM, foldM, foldM_, replicateM, replicateM_
  , asum, msum, Sum(..), Product(..), All(..), Any(..), Endo(..), Alt(..), Ap(..), fromList, foldl'
  , foldl1', foldr', fold, foldlM, foldrM, maximumBy, minimumBy, unfoldr, genericLength, find
  , findIndex, findIndices, elemIndex, elemIndices, isPrefixOf, isSuffixOf, isInfixOf
  , isSubsequenceOf, stripPrefix, singleton, uncons, partition, dropWhileEnd, inits, tails, group
  , groupBy, intersperse, intercalate, transpose, nub, nubBy, delete, deleteBy, (\\), union
  , intersect, insert, insertBy, sort, sortBy, sortOn, foldMap', NonEmpty(..), subtract, even, odd
  , fromIntegral, gcd, lcm, (^), Double, Float, Floating(..), RealFrac(..), RealFloat(..)
  , realToFrac, (^^), (%), numerator, denominator, Contravariant(..), (>$<), phantom, atomically
  , retry, throwSTM, catchSTM, unsafeIOToSTM, newTVar, newTVarIO, readTVar, readTVarIO, writeTVar
  , registerDelay, Handle, IORef, IOMode(..), BufferMode(..), ExitCode(..), withFile, readIORef
  , atomicModifyIORef, atomicModifyIORef', exitWith, exitSuccess, exitFailure, die, stdin, stdout
  , stderr, openFile, hClose, hFlush, hSetBuffering, hSetEcho, hSetBinaryMode, hPutChar, hPutStr
  , hPutStrLn, hPrint, hGetChar, hGetLine, hGetContents, hIsEOF, isEOF, newIORef, writeIORef
  , atomicWriteIORef, modifyIORef, modifyIORef', getArgs, getProgName, getEnv, lookupEnv, FilePath
  , IOError, ReadS, IOException, Read(..), read, shows, showChar, showString, showParen, ioError
  , readMaybe, readEither, reads, putChar, putStr, putStrLn, print, getChar, getLine, getContents
  , interact, readFile, writeFile, appendFile, readIO, readLn, userError, Unique, newUnique
  , hashUnique, unsafePerformIO
  ) where

import Model.Array
import Model.Base hiding ((.), concatMap, id)
import Model.Bits
import Model.Category hiding (first, second)
import Model.Char
import Model.Coerce
import Model.Concurrent
import Model.Data
import Model.Debug
import Model.Exception
import Model.Functors
import Model.Identity
import Model.List
import Model.Monad
import Model.Monoid
import Model.Monomorphic hiding (all, and, any, asum, concatMap, elem, find, fold, foldM, foldMap,
  foldl, foldl', foldr, forM_, for_, length, mapM_, notElem, null, or, product, sequenceA_,
  sequence_, sum, traverse_)
import Model.MoreList
import Model.NonEmpty hiding ((!!), drop, dropWhile, filter, fromList, group, groupBy, head, init,
  last, length, map, nub, partition, reverse, singleton, sort, sortBy, tail, take, takeWhile,
  uncons, zip, zipWith)
import Model.Number
import Model.Optic
import Model.Prim
import Model.STM
import Model.System
import Model.Text
import Model.Unique
import Model.Unsafe
