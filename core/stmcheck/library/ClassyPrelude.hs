module ClassyPrelude
  ( Bool(..), Ordering(..), Maybe(..), Char, Int, Integer, Word, Word8, Word32, Word64, Int32, Int64
  , IO, STM, SomeException, TVar, TMVar, TQueue, TChan, TBQueue, String, Rational, Either(..), const
  , flip, ($), ($!), seq, asTypeOf, until, error, undefined, otherwise, not, (&&), (||), fst, snd
  , curry, uncurry, maybe, either, Eq(..), Ord(..)
  , Num((+), (-), (*), negate, abs, signum, fromInteger), Real(..), Integral(..), Fractional(..)
  , Enum(..), Bounded(..), Show(..), IsString(..), Semigroup(..), Monoid(..), Foldable
  , Traversable(..), Functor(..), Applicative(pure, (<*>), liftA2, (*>), (<*)), Monad(..)
  , Alternative(..), MonadPlus(..), MonadIO(..), Async(asyncThreadId), AsyncCancelled(..)
  , waitCatchSTM, pollSTM, waitSTM, waitEitherSTM, ByteString, id, (.), (***), (&&&), (++)
  , orElseSTM, pack, unpack, fromList, singleton, replicate, replicateM, cons, snoc, uncons, reverse
  , take, drop, filter, takeWhile, dropWhile, splitAt, partition, span, break, delete, catMaybes
  , headMay, member, union, difference, intersection, keys, notMember, insertSet, deleteSet
  , setFromList, singletonSet, setToList, lookup, insertMap, deleteMap, insertWith, adjustMap
  , alterMap, mapFromList, mapToList, findWithDefault, singletonMap, TMQueue, TMChan, TBMQueue
  , newTMQueue, newTMQueueIO, readTMQueue, peekTMQueue, tryReadTMQueue, tryPeekTMQueue, writeTMQueue
  , unGetTMQueue, closeTMQueue, isClosedTMQueue, isEmptyTMQueue, newTMChan, newTMChanIO, readTMChan
  , peekTMChan, tryReadTMChan, tryPeekTMChan, writeTMChan, unGetTMChan, closeTMChan, isClosedTMChan
  , isEmptyTMChan, newTBMQueue, newTBMQueueIO, readTBMQueue, peekTBMQueue, tryReadTBMQueue
  , tryPeekTBMQueue, writeTBMQueue, unGetTBMQueue, closeTBMQueue, isClosedTBMQueue, isEmptyTBMQueue
  , tryWriteTBMQueue, isFullTBMQueue, freeSlotsTBMQueue, MVar, Chan, isJust, isNothing, fromMaybe
  , listToMaybe, maybeToList, mapMaybe, lefts, rights, partitionEithers, swap, on, bool, comparing
  , Down(..), trace, traceId, traceShow, traceShowId, traceM, traceShowM, Exception(..), assert, map
  , tshow, ordNub, (<&&>), (<||>), Bifunctor(..), HashMap, HashSet, Identity(..), IntMap, IntSet
  , async, asyncBound, asyncOn, asyncWithUnmask, withAsync, withAsyncBound, withAsyncWithUnmask
  , race, concurrently, race_, concurrently_, mapConcurrently, forConcurrently, mapConcurrently_
  , forConcurrently_, replicateConcurrently, replicateConcurrently_, wait, waitCatch, poll, waitAny
  , waitAnyCancel, waitAnyCatch, waitAnyCatchCancel, waitEither, waitEitherCancel, waitBoth
  , waitEither_, link2, cancel, uninterruptibleCancel, link, cancelWith, timeout, withMVar
  , withMVarMasked, modifyMVar, modifyMVarMasked, modifyMVar_, modifyMVarMasked_, throwTo, newMVar
  , newEmptyMVar, takeMVar, readMVar, tryTakeMVar, tryReadMVar, putMVar, tryPutMVar, swapMVar
  , isEmptyMVar, newChan, readChan, writeChan, dupChan, writeList2Chan, newIORef, readIORef
  , writeIORef, atomicWriteIORef, modifyIORef, modifyIORef', atomicModifyIORef, atomicModifyIORef'
  , hClose, hFlush, hSetBuffering, atomically, retrySTM, checkSTM, newTVarIO, readTVarIO
  , registerDelay, newTMVarIO, newEmptyTMVarIO, newTChanIO, newBroadcastTChanIO, newTQueueIO
  , newTBQueueIO, repeat, Map, (<$>), (<&>), ($>), void, (<**>), liftA, liftA3, when, unless, guard
  , optional, (=<<), (>=>), (<=<), join, ap, liftM, liftM2, liftM3, forever, forM, for, replicateM_
  , asum, toList, null, length, sum, product, elem, notElem, all, any, and, or, find, foldr, foldl'
  , foldMap, concatMap, fold, foldM, traverse_, mapM_, for_, forM_, sequence_, whenM, unlessM
  , subtract, even, odd, fromIntegral, (^), Double, Float, Floating(..), RealFrac(..), RealFloat(..)
  , realToFrac, (^^), ReaderT(..), Reader, lift, MonadReader(ask), asks, orElse, newTVar, readTVar
  , writeTVar, modifyTVar, modifyTVar', stateTVar, swapTVar, newTMVar, newEmptyTMVar, readTMVar
  , tryReadTMVar, takeTMVar, tryTakeTMVar, putTMVar, tryPutTMVar, writeTMVar, swapTMVar
  , isEmptyTMVar, newTQueue, readTQueue, peekTQueue, tryReadTQueue, tryPeekTQueue, writeTQueue
  , unGetTQueue, isEmptyTQueue, newTBQueue, readTBQueue, peekTBQueue, tryReadTBQueue, tryPeekTBQueue
  , writeTBQueue, unGetTBQueue, flushTBQueue, lengthTBQueue, isEmptyTBQueue, isFullTBQueue, newTChan
  , newBroadcastTChan, dupTChan, cloneTChan, readTChan, peekTChan, tryReadTChan, tryPeekTChan
  , writeTChan, unGetTChan, isEmptyTChan, Seq, Set, Text, Handle, IORef, IOMode(..), BufferMode(..)
  , stdin, stdout, stderr, FilePath, IOError, IOException, Read, ioError, userError, UTCTime
  , getCurrentTime, MonadUnliftIO(..), UnliftIO(..), askUnliftIO, withUnliftIO, toIO, throwIO
  , throwString, fromEither, evaluate, catch, handle, try, catchAny, handleAny, tryAny, catchIO
  , handleIO, tryIO, catchJust, handleJust, tryJust, onException, finally, withException, bracket
  , bracketOnError, bracket_, mask, uninterruptibleMask, mask_, uninterruptibleMask_
  ) where

import Model.Async hiding (async, asyncBound, asyncOn, asyncWithUnmask, cancel, cancelWith,
  concurrently, concurrently_, forConcurrently, forConcurrently_, link, link2,
  mapConcurrently, mapConcurrently_, poll, race, race_, replicateConcurrently,
  replicateConcurrently_, uninterruptibleCancel, wait, waitAny, waitAnyCancel, waitAnyCatch,
  waitAnyCatchCancel, waitBoth, waitCatch, waitEither, waitEitherCancel, waitEither_,
  withAsync, withAsyncBound, withAsyncWithUnmask)
import Model.Base hiding ((++), (.), concatMap, foldMap, foldr, id, map, toList)
import Model.ByteString hiding (cons, drop, empty, length, null, pack, reverse, singleton, snoc,
  splitAt, take, uncons, unpack)
import Model.Category hiding (first, second)
import Model.Classy
import Model.Closable
import Model.Concurrent hiding (dupChan, isEmptyMVar, modifyMVar, modifyMVarMasked,
  modifyMVarMasked_, modifyMVar_, newChan, newEmptyMVar, newMVar, putMVar, readChan, readMVar,
  swapMVar, takeMVar, throwTo, timeout, tryPutMVar, tryReadMVar, tryTakeMVar, withMVar,
  withMVarMasked, writeChan, writeList2Chan)
import Model.Data hiding (catMaybes)
import Model.Debug
import Model.Exception hiding (bracket, bracketOnError, bracket_, catch, catchJust, evaluate,
  finally, handle, handleJust, mask, mask_, onException, throwIO, try, tryJust,
  uninterruptibleMask, uninterruptibleMask_)
import Model.Extras hiding (error, headMay, show)
import Model.Functors
import Model.HashMap hiding (delete, difference, empty, filter, findWithDefault, foldl', foldr,
  fromList, insertWith, intersection, keys, lookup, map, mapMaybe, member, null, singleton,
  toList, union)
import Model.HashSet hiding (delete, difference, empty, filter, foldl', foldr, fromList,
  intersection, map, member, null, singleton, toList, union)
import Model.Identity
import Model.IntMap hiding (empty)
import Model.LiftedAsync
import Model.LiftedConcurrent
import Model.LiftedSTM
import Model.List hiding (all, and, any, break, concatMap, drop, dropWhile, elem, filter, length,
  lookup, notElem, null, or, product, replicate, reverse, span, splitAt, sum, take, takeWhile)
import Model.Map hiding (delete, difference, empty, filter, findWithDefault, foldl', foldr,
  fromList, insertWith, intersection, keys, lookup, map, mapMaybe, member, notMember, null,
  partition, singleton, toList, union)
import Model.Monad hiding (foldM, forM_, for_, mapM_, replicateM, sequence_, traverse_)
import Model.Monomorphic hiding (asum, fromList)
import Model.MoreMonad
import Model.Number
import Model.Prim
import Model.Reader
import Model.STM hiding (atomically, newBroadcastTChanIO, newEmptyTMVarIO, newTBQueueIO,
  newTChanIO, newTMVarIO, newTQueueIO, newTVarIO, readTVarIO, registerDelay)
import Model.Sequence hiding (drop, empty, filter, fromList, length, lookup, null, partition,
  replicate, reverse, singleton, splitAt, take)
import Model.Set hiding (delete, difference, empty, filter, foldl', foldr, fromList, intersection,
  map, member, notMember, null, partition, singleton, toList, union)
import Model.StrictText hiding (all, any, cons, drop, dropWhile, empty, filter, length, map, null,
  pack, reverse, singleton, snoc, take, takeWhile, uncons, unpack)
import Model.System hiding (atomicModifyIORef, atomicModifyIORef', atomicWriteIORef, hClose,
  hFlush, hSetBuffering, modifyIORef, modifyIORef', newIORef, readIORef, writeIORef)
import Model.Text
import Model.Time
import Model.Unlift
