module Optics.Core
  ( Lens, Lens', Traversal, Traversal', AffineTraversal, AffineTraversal', Getter, Fold, Setter
  , Setter', Iso, Iso', Prism, Prism', (%), lens, iso, prism, prism', to, sets, mapped, traversed
  , folded, non, _Just, _Nothing, _Left, _Right, _1, _2, _3, each, at, ix, contains, view, preview
  , toListOf, has, anyOf, allOf, over, set, traverseOf, (&), (<&>), module Optics.Operators
  ) where

import Model.At
import Model.Data ((&))
import Model.Lens hiding (preview, view)
import Model.Monad ((<&>))
import Model.Optic
import Model.PureLens
import Optics.Operators
