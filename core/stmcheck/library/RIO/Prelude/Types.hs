module RIO.Prelude.Types
  ( Bool(..), Ordering(..), Maybe(..), Char, Int, Integer, Natural, Word, Word8, Word16, Word32
  , Word64, Int8, Int16, Int32, Int64, IO, String, Rational, Either(..), Eq, Ord, Num, Real
  , Integral, Fractional, Enum, Bounded, Show, IsString, Semigroup, Monoid, Foldable, Traversable
  , Functor, Applicative, Monad, MonadFail, Alternative, MonadPlus, ByteString, MonadThrow, Category
  , Arrow, Exception, Bifunctor, Const(..), Proxy(..), Void, HashMap, HashSet, Identity(..), IntMap
  , IntSet, Map, NonEmpty(..), Double, Float, Floating, RealFrac, RealFloat, ReaderT(ReaderT)
  , Reader, MonadTrans, MonadReader, Seq, Set, ShortByteString, Text, FilePath, Read
  ) where

import Model.Base
import Model.ByteString
import Model.Catch
import Model.Category
import Model.Exception
import Model.Functors
import Model.HashMap
import Model.HashSet
import Model.Identity
import Model.IntMap
import Model.Map
import Model.NonEmpty
import Model.Number
import Model.Prim
import Model.Reader
import Model.Sequence
import Model.Set
import Model.ShortByteString
import Model.StrictText
import Model.Text
