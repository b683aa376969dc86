module Lens.Micro
  ( Lens, Lens', Traversal, Traversal', LensLike, LensLike', Getting, ASetter, ASetter', lens, to
  , sets, mapped, traversed, filtered, folded, non, _Just, _Nothing, _Left, _Right, _1, _2, _3, each
  , at, ix, toListOf, has, over, set, traverseOf, SimpleGetter, SimpleFold, (^.), (^..), (^?), (^?!)
  , (%~), (.~), (?~), (+~), (-~), (<>~), (<%~), (<<%~), (<<.~), (&), (<&>)
  ) where

import Model.At
import Model.Data ((&))
import Model.Lens
import Model.Monad ((<&>))
import Model.Optic
