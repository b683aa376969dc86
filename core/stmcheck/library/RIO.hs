module RIO
  ( Bool(..), Ordering(..), Maybe(..), Char, Int, Integer, Natural, Word, Word8, Word16, Word32
  , Word64, Int8, Int16, Int32, Int64, IO, STM, SomeException, TVar, TMVar, TQueue, TChan, TBQueue
  , String, Rational, Either(..), id, const, (.), flip, ($), ($!), seq, asTypeOf, error, undefined
  , otherwise, not, (&&), (||), fst, snd, curry, uncurry, maybe, either, (++), map, Eq(..), Ord(..)
  , Num((+), (-), (*), negate, abs, signum, fromInteger), Real(..), Integral(..), Fractional(..)
  , Enum(fromEnum), Bounded(..), Show(show), IsString(..), Semigroup(..), Monoid(..)
  , Foldable(toList, foldr, foldMap), Traversable(..), Functor(..)
  , Applicative(pure, (<*>), liftA2, (*>), (<*)), Monad(..), MonadFail(..)
  , Alternative((<|>), some, many), MonadPlus(..), MonadIO(..), Async(asyncThreadId)
  , AsyncCancelled(..), waitCatchSTM, pollSTM, waitSTM, waitAnySTM, waitAnyCatchSTM, waitEitherSTM
  , ByteString, MonadThrow(throwM), Category, (>>>), Arrow((***), (&&&)), encodeUtf8, ThreadId, MVar
  , Chan, QSem, isJust, isNothing, fromMaybe, listToMaybe, maybeToList, catMaybes, mapMaybe, isLeft
  , isRight, fromLeft, fromRight, lefts, rights, partitionEithers, (&), on, fix, bool, comparing
  , Down(..), Exception(..), assert, exitWith, exitSuccess, exitFailure, tshow, Bifunctor(..)
  , Const(..), Proxy(..), Void, absurd, HashMap, HashSet, Identity(..), IntMap, IntSet, Getting
  , ASetter, ASetter', SimpleGetter, to, sets, (^.), view, (^..), (^?), preview, over, (%~), set
  , (.~), async, asyncBound, asyncOn, asyncWithUnmask, withAsync, withAsyncBound
  , withAsyncWithUnmask, race, concurrently, race_, concurrently_, mapConcurrently, forConcurrently
  , mapConcurrently_, forConcurrently_, replicateConcurrently, replicateConcurrently_, wait
  , waitCatch, poll, waitAny, waitAnyCancel, waitAnyCatch, waitAnyCatchCancel, waitEither
  , waitEitherCancel, waitBoth, waitEither_, link2, cancel, uninterruptibleCancel, link, cancelWith
  , timeout, withMVar, withMVarMasked, modifyMVar, modifyMVarMasked, modifyMVar_, modifyMVarMasked_
  , myThreadId, throwTo, threadDelay, newMVar, newEmptyMVar, takeMVar, readMVar, tryTakeMVar
  , tryReadMVar, putMVar, tryPutMVar, swapMVar, isEmptyMVar, newChan, readChan, writeChan, dupChan
  , writeList2Chan, newIORef, readIORef, writeIORef, atomicWriteIORef, modifyIORef, modifyIORef'
  , atomicModifyIORef, atomicModifyIORef', hClose, hFlush, hSetBuffering, atomically, retrySTM
  , checkSTM, newTVarIO, readTVarIO, registerDelay, newTMVarIO, newEmptyTMVarIO, newTChanIO
  , newBroadcastTChanIO, newTQueueIO, newTBQueueIO, filter, reverse, lookup, take, drop, takeWhile
  , dropWhile, span, break, replicate, zip, zipWith, lines, unlines, unwords, null, length, sum
  , product, elem, notElem, all, any, and, or, concat, concatMap, words, Map, (<$>), (<&>), ($>)
  , void, liftA, liftA3, when, unless, guard, optional, (=<<), (>=>), (<=<), (<$!>), join, liftM
  , liftM2, mfilter, forever, mapM_, traverse_, forM_, for_, forM, for, sequence_, sequenceA_
  , zipWithM, zipWithM_, filterM, foldM, foldM_, replicateM_, asum, msum, foldl', fold, whenM
  , unlessM, mapMaybeM, NonEmpty(..), subtract, even, odd, fromIntegral, gcd, lcm, (^), Double
  , Float, Floating(..), RealFrac(..), RealFloat(..), realToFrac, (^^), Lens, Lens', lens, RIO(..)
  , runRIO, liftRIO, ReaderT(..), Reader, MonadTrans(..), MonadReader(ask, local), asks, runReader
  , orElse, newTVar, readTVar, writeTVar, modifyTVar, modifyTVar', swapTVar, newTMVar, newEmptyTMVar
  , readTMVar, tryReadTMVar, takeTMVar, tryTakeTMVar, putTMVar, tryPutTMVar, swapTMVar, isEmptyTMVar
  , newTQueue, readTQueue, peekTQueue, tryReadTQueue, tryPeekTQueue, writeTQueue, unGetTQueue
  , isEmptyTQueue, newTBQueue, readTBQueue, peekTBQueue, tryReadTBQueue, tryPeekTBQueue
  , writeTBQueue, unGetTBQueue, flushTBQueue, lengthTBQueue, isEmptyTBQueue, isFullTBQueue, newTChan
  , newBroadcastTChan, dupTChan, cloneTChan, readTChan, peekTChan, tryReadTChan, tryPeekTChan
  , writeTChan, unGetTChan, isEmptyTChan, Seq, Set, ShortByteString, toShort, fromShort, Text
  , Handle, IORef, IOMode(..), BufferMode(..), ExitCode(..), stdin, stdout, stderr, FilePath
  , IOException, Read, readMaybe, MonadUnliftIO(withRunInIO), UnliftIO(..), askUnliftIO
  , withUnliftIO, toIO, throwIO, throwString, fromEither, evaluate, catch, handle, try, catchAny
  , handleAny, tryAny, catchIO, handleIO, tryIO, catchJust, handleJust, tryJust, onException
  , finally, withException, bracket, bracketOnError, bracket_, mask, uninterruptibleMask, mask_
  , uninterruptibleMask_
  ) where

import Model.Async hiding (async, asyncBound, asyncOn, asyncWithUnmask, cancel, cancelWith,
  concurrently, concurrently_, forConcurrently, forConcurrently_, link, link2,
  mapConcurrently, mapConcurrently_, poll, race, race_, replicateConcurrently,
  replicateConcurrently_, uninterruptibleCancel, wait, waitAny, waitAnyCancel, waitAnyCatch,
  waitAnyCatchCancel, waitBoth, waitCatch, waitEither, waitEitherCancel, waitEither_,
  withAsync, withAsyncBound, withAsyncWithUnmask)
import Model.Base hiding (concatMap)
import Model.ByteString hiding (concat, drop, length, null, reverse, take)
import Model.Catch hiding (bracket, bracketOnError, bracket_, catch, catchJust, finally, handle,
  handleJust, mask, mask_, onException, try, tryJust, uninterruptibleMask,
  uninterruptibleMask_)
import Model.Category hiding ((.), first, id, second)
import Model.Char8 hiding (lines, unlines, unwords, words)
import Model.Concurrent hiding (dupChan, isEmptyMVar, modifyMVar, modifyMVarMasked,
  modifyMVarMasked_, modifyMVar_, myThreadId, newChan, newEmptyMVar, newMVar, putMVar,
  readChan, readMVar, swapMVar, takeMVar, threadDelay, throwTo, timeout, tryPutMVar,
  tryReadMVar, tryTakeMVar, withMVar, withMVarMasked, writeChan, writeList2Chan)
import Model.Data
import Model.Exception hiding (bracket, bracketOnError, bracket_, catch, catchJust, evaluate,
  finally, handle, handleJust, mask, mask_, onException, throwIO, try, tryJust,
  uninterruptibleMask, uninterruptibleMask_)
import Model.Extras hiding (error, map, show)
import Model.Functors
import Model.HashMap hiding (filter, foldl', foldr, lookup, map, mapMaybe, null, toList)
import Model.HashSet hiding (filter, foldl', foldr, map, null, toList)
import Model.Identity
import Model.IntMap
import Model.Lens
import Model.LiftedAsync
import Model.LiftedConcurrent
import Model.LiftedSTM
import Model.List
import Model.Map hiding (filter, foldl', foldr, lookup, map, mapMaybe, null, toList)
import Model.Monad
import Model.MoreList
import Model.MoreMonad
import Model.NonEmpty hiding (drop, dropWhile, filter, length, map, reverse, take, takeWhile,
  toList, zip, zipWith)
import Model.Number
import Model.Optic
import Model.Prim
import Model.RIO
import Model.Reader
import Model.STM hiding (atomically, newBroadcastTChanIO, newEmptyTMVarIO, newTBQueueIO,
  newTChanIO, newTMVarIO, newTQueueIO, newTVarIO, readTVarIO, registerDelay)
import Model.Sequence hiding (drop, filter, length, lookup, null, replicate, reverse, take, zip)
import Model.Set hiding (filter, foldl', foldr, map, null, toList)
import Model.ShortByteString hiding (length, null)
import Model.StrictText hiding (all, any, concat, drop, dropWhile, filter, length, lines, map,
  null, reverse, take, takeWhile, unlines, unwords, words)
import Model.System hiding (atomicModifyIORef, atomicModifyIORef', atomicWriteIORef, exitFailure,
  exitSuccess, exitWith, hClose, hFlush, hSetBuffering, modifyIORef, modifyIORef', newIORef,
  readIORef, writeIORef)
import Model.Text
import Model.Unlift
