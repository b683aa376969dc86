module RIO
  ( RIO(..), runRIO, liftRIO, Bool(..), Maybe(..), Either(..), Ordering(..), Char, String, Int
  , Integer, Natural, Word, Word8, Word16, Word32, Word64, Int8, Int16, Int32, Int64, Float, Double
  , IO, FilePath, Eq(..), Ord(..), Enum, fromEnum, Bounded(..)
  , Num((+), (-), (*), negate, abs, signum, fromInteger), Real(..), Integral(..), Fractional(..)
  , Semigroup(..), Monoid(..), Functor(..), Applicative(pure, (<*>), liftA2, (*>), (<*))
  , Alternative((<|>), some, many), Monad(..), MonadFail(..), MonadPlus(..)
  , Foldable(foldr, foldMap, toList), Traversable(..), Show, show, IsString(..), (&&), (||), not
  , otherwise, bool, maybe, fromMaybe, isJust, isNothing, listToMaybe, maybeToList, catMaybes
  , mapMaybe, either, isLeft, isRight, fst, snd, curry, uncurry, id, const, (.), flip, ($), ($!)
  , (&), on, fix, seq, error, undefined, subtract, even, odd, (^), fromIntegral, comparing, (<$>)
  , (<&>), ($>), (=<<), (>=>), (<=<), void, when, unless, guard, optional, forever, join, mapM_
  , forM, forM_, for, for_, traverse_, sequence_, foldM, foldM_, filterM, replicateM_, zipWithM
  , zipWithM_, asum, map, (++), filter, null, length, reverse, and, or, any, all, concat, concatMap
  , foldl', elem, notElem, sum, product, replicate, take, drop, takeWhile, dropWhile, span, break
  , lookup, zip, zipWith, whenM, unlessM, ReaderT(..), MonadReader(ask, local), MonadTrans(..), asks
  , MonadThrow(throwM), ThreadId, myThreadId, threadDelay, module UnliftIO
  ) where

import Model.Base hiding (concatMap)
import Model.Catch (MonadThrow(..))
import Model.Concurrent (ThreadId)
import Model.Data
import Model.LiftedConcurrent (myThreadId, threadDelay)
import Model.List
import Model.Monad
import Model.MoreList
import Model.MoreMonad (unlessM, whenM)
import Model.Number
import Model.Prim
import Model.RIO
import Model.Reader
import Model.Text (FilePath)
import UnliftIO
