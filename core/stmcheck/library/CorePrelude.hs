module CorePrelude
  ( Bool(..), Ordering(..), Maybe(..), Char, Int, Integer, Word, Word8, Word32, Word64, Int32, Int64
  , IO, SomeException, String, Rational, Either(..), const, flip, ($), ($!), seq, asTypeOf, until
  , error, undefined, otherwise, not, (&&), (||), fst, snd, curry, uncurry, maybe, either, Eq(..)
  , Ord(..), Num((+), (-), (*), negate, abs, signum, fromInteger), Real(..), Integral(..)
  , Fractional(..), Enum(..), Bounded(..), Show, IsString(..), (<>), Monoid(..), Foldable
  , Traversable, Functor(..), Applicative(pure, (<*>), liftA2, (*>), (<*)), Monad(..), (<|>)
  , MonadIO(..), ByteString, id, (.), first, second, (***), (&&&), isJust, isNothing, fromMaybe
  , listToMaybe, maybeToList, catMaybes, mapMaybe, lefts, rights, partitionEithers, swap, on, bool
  , comparing, Down(..), Exception(..), HashMap, HashSet, IntMap, IntSet, Map, (<$>), (=<<), (>=>)
  , asum, subtract, even, odd, fromIntegral, (^), Double, Float, Floating(..), RealFrac(..)
  , RealFloat(..), realToFrac, (^^), lift, Seq, Set, Text, FilePath, IOError, IOException, Read
  , ioError, userError
  ) where

import Model.Base hiding ((.), id)
import Model.ByteString
import Model.Category
import Model.Data
import Model.Exception
import Model.HashMap hiding (mapMaybe)
import Model.HashSet
import Model.IntMap
import Model.Map hiding (mapMaybe)
import Model.Monad
import Model.Number
import Model.Prim
import Model.Reader
import Model.Sequence
import Model.Set
import Model.StrictText
import Model.Text
