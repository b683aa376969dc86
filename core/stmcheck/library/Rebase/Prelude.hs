module Rebase.Prelude
  ( Bool(..), Ordering(..), Maybe(..), Char, Int, Integer, Natural, Word, Word8, Word16, Word32
  , Word64, Int8, Int16, Int32, Int64, IO, STM, SomeException, TVar, TMVar, TQueue, TChan, TBQueue
  , String, ShowS, Rational, Either(..), Ratio, const, flip, ($), ($!), seq, asTypeOf, until, error
  , errorWithoutStackTrace, undefined, otherwise, not, (&&), (||), fst, snd, curry, uncurry, maybe
  , either, (++), map, Eq(..), Ord(..), Num((+), (-), (*), negate, abs, signum, fromInteger)
  , Real(..), Integral(..), Fractional(..), Enum(..), Bounded(..), Show(..), IsString(..)
  , Semigroup(..), Monoid(..), Foldable(foldr, foldMap), Traversable(..), Functor(..)
  , Applicative(pure, (<*>), liftA2, (*>), (<*)), Monad(..), MonadFail(..), Alternative(..)
  , MonadPlus(..), MonadIO(..), Ix(..), Bits(..), ByteString, Category(..), (>>>), (<<<)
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
  , MonadError(..), liftEither, ExceptT(..), Except, runExceptT, runExcept, except, mapExceptT
  , withExceptT, MaybeT(MaybeT), mapMaybeT, maybeToExceptT, exceptToMaybeT, Exception(..)
  , ErrorCall(..), AssertionFailed(..), BlockedIndefinitelyOnSTM(..), BlockedIndefinitelyOnMVar(..)
  , AsyncException(..), ArithException(..), throw, assert, throwIO, evaluate, catch, handle, try
  , catchJust, handleJust, tryJust, Handler(..), catches, onException, finally, bracket, bracket_
  , bracketOnError, mask, uninterruptibleMask, interruptible, mask_, uninterruptibleMask_
  , Bifunctor(..), Const(..), Proxy(..), Void, absurd, HashMap, HashSet, Identity(..), IntMap
  , IntSet, head, tail, last, init, (!!), filter, reverse, lookup, take, drop, takeWhile, dropWhile
  , splitAt, span, break, replicate, repeat, iterate, cycle, scanl, scanl1, scanr, scanr1, zip, zip3
  , zipWith, zipWith3, unzip, unzip3, lines, unlines, unwords, null, length, sum, product, elem
  , notElem, all, any, and, or, concat, concatMap, maximum, minimum, foldl, foldl1, foldr1, words
  , Map, (<$>), (<&>), ($>), void, (<**>), liftA, liftA3, when, unless, guard, optional, (=<<)
  , (>=>), (<=<), (<$!>), join, ap, liftM, liftM2, liftM3, mfilter, forever, mapM_, traverse_, forM_
  , for_, forM, for, sequence_, sequenceA_, zipWithM, zipWithM_, filterM, foldM, foldM_, replicateM
  , replicateM_, asum, msum, Sum(..), Product(..), All(..), Any(..), Endo(..), getAlt, Ap(..)
  , fromList, foldl', foldl1', foldr', fold, foldlM, foldrM, maximumBy, minimumBy, unfoldr
  , genericLength, find, findIndex, findIndices, elemIndex, elemIndices, isPrefixOf, isSuffixOf
  , isInfixOf, isSubsequenceOf, stripPrefix, singleton, uncons, partition, dropWhileEnd, inits
  , tails, group, groupBy, intersperse, intercalate, transpose, nub, nubBy, delete, deleteBy, (\\)
  , union, intersect, insert, insertBy, sort, sortBy, sortOn, foldMap', NonEmpty(..), subtract, even
  , odd, fromIntegral, gcd, lcm, (^), Double, Float, Floating(..), RealFrac(..), RealFloat(..)
  , realToFrac, (^^), (%), numerator, denominator, Contravariant(..), (>$<), phantom, Profunctor(..)
  , Choice(..), ReaderT(..), Reader, MonadTrans(..), MonadReader(..), asks, withReaderT, mapReaderT
  , runReader, atomically, retry, check, throwSTM, catchSTM, unsafeIOToSTM, newTVar, newTVarIO
  , readTVar, readTVarIO, writeTVar, modifyTVar, modifyTVar', stateTVar, swapTVar, registerDelay
  , newTMVar, newTMVarIO, newEmptyTMVar, newEmptyTMVarIO, readTMVar, tryReadTMVar, takeTMVar
  , tryTakeTMVar, putTMVar, tryPutTMVar, writeTMVar, swapTMVar, isEmptyTMVar, newTQueue, newTQueueIO
  , readTQueue, peekTQueue, tryReadTQueue, tryPeekTQueue, writeTQueue, unGetTQueue, flushTQueue
  , isEmptyTQueue, newTBQueue, newTBQueueIO, readTBQueue, peekTBQueue, tryReadTBQueue
  , tryPeekTBQueue, writeTBQueue, unGetTBQueue, flushTBQueue, lengthTBQueue, isEmptyTBQueue
  , isFullTBQueue, newTChan, newTChanIO, newBroadcastTChan, newBroadcastTChanIO, dupTChan
  , cloneTChan, readTChan, peekTChan, tryReadTChan, tryPeekTChan, writeTChan, unGetTChan
  , isEmptyTChan, mkWeakTVar, mkWeakTMVar, Seq, Set, ShortByteString, MonadState(..), gets, modify
  , modify', StateT(..), State, evalStateT, execStateT, mapStateT, runState, evalState, execState
  , Text, Handle, IORef, ExitCode(..), readIORef, atomicModifyIORef, atomicModifyIORef', exitWith
  , exitSuccess, exitFailure, die, hClose, newIORef, writeIORef, atomicWriteIORef, modifyIORef
  , modifyIORef', getArgs, getProgName, getEnv, lookupEnv, TArray, FilePath, IOError, ReadS
  , IOException, Read(..), read, shows, showChar, showString, showParen, ioError, readMaybe
  , readEither, reads, putChar, putStr, putStrLn, print, getChar, getLine, getContents, interact
  , readFile, writeFile, appendFile, readIO, readLn, userError, UTCTime, NominalDiffTime, POSIXTime
  , DiffTime, SystemTime(..), getCurrentTime, getPOSIXTime, getSystemTime, addUTCTime, diffUTCTime
  , posixSecondsToUTCTime, utcTimeToPOSIXSeconds, nominalDay, nominalDiffTimeToSeconds
  , secondsToNominalDiffTime, secondsToDiffTime, picosecondsToDiffTime, diffTimeToPicoseconds
  , Unique, newUnique, hashUnique, unsafePerformIO, WriterT(WriterT), Writer, execWriterT, runWriter
  , execWriter
  ) where

import Model.Array
import Model.Base hiding ((.), concatMap, id)
import Model.Bits
import Model.ByteString hiding (concat, drop, empty, head, index, init, intercalate, isPrefixOf,
  isSuffixOf, last, length, null, reverse, singleton, splitAt, tail, take, uncons)
import Model.Category hiding (first, second)
import Model.Char
import Model.Coerce
import Model.Concurrent
import Model.Data
import Model.Debug
import Model.Except
import Model.Exception
import Model.Functors
import Model.HashMap hiding (delete, empty, filter, foldl', foldr, fromList, insert, lookup, map,
  mapMaybe, null, put, singleton, union)
import Model.HashSet hiding (delete, empty, filter, foldl', foldr, fromList, insert, map, null,
  singleton, union)
import Model.Identity
import Model.IntMap hiding (empty)
import Model.List
import Model.Map hiding ((\\), delete, empty, filter, foldl, foldl', foldr, foldr', fromList,
  insert, lookup, map, mapMaybe, null, partition, put, singleton, union)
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
import Model.Reader
import Model.STM
import Model.Sequence hiding (drop, empty, filter, fromList, index, length, lookup, null,
  partition, replicate, reverse, singleton, sort, sortBy, sortOn, splitAt, take, zip)
import Model.Set hiding ((\\), delete, empty, filter, foldl, foldl', foldr, foldr', fromList,
  insert, map, null, partition, singleton, union)
import Model.ShortByteString hiding (empty, length, null)
import Model.StateClass
import Model.StrictState
import Model.StrictText hiding (all, any, concat, drop, dropWhile, empty, filter, head, init,
  intercalate, isInfixOf, isPrefixOf, isSuffixOf, last, length, lines, map, null, reverse,
  singleton, stripPrefix, tail, take, takeWhile, toLower, toUpper, uncons, unlines, unwords,
  words)
import Model.System
import Model.TArray
import Model.Text
import Model.Time
import Model.Unique
import Model.Unsafe
import Model.Writer
