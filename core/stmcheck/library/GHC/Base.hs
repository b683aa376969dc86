-- Its functions on lists are modelled by those on any Foldable.
module GHC.Base
  ( Bool(..), Ordering(..), Maybe(..), Char, Int, Word, IO, String, id, const, (.), flip, ($), ($!)
  , seq, asTypeOf, until, error, errorWithoutStackTrace, undefined, otherwise, not, (&&), (||), (++)
  , map, Eq(..), Ord(..), Semigroup(..), Monoid(..), foldr, mapM, sequence, Functor(..)
  , Applicative(pure, (<*>), liftA2, (*>), (<*)), Monad(..), Alternative(..), MonadPlus(..), ord
  , inline, lazy, noinline, oneShot, coerce, assert, (<**>), liftA, liftA3, when, (=<<), join, ap
  , liftM, liftM2, liftM3, NonEmpty(..), Double, Float
  ) where

import Model.Base
import Model.Char
import Model.Coerce
import Model.Exception
import Model.Monad
import Model.NonEmpty hiding (map)
import Model.Number
import Model.Prim
