module Control.Lens.Combinators
  ( Lens, Lens', Traversal, Traversal', LensLike, LensLike', Getting, ASetter, ASetter', lens, to
  , sets, mapped, traversed, filtered, folded, non, _Just, _Nothing, _Left, _Right, _1, _2, _3, each
  , at, ix, toListOf, has, over, set, traverseOf, Getter, Fold, Setter, Setter', Iso, Iso', Prism
  , Prism', iso, prism, prism', contains, view, views, preview, foldMapOf, anyOf, allOf, use, uses
  , preuse, assign, modifying, Const(..), Identity(..), Bifunctor(bimap), Contravariant(contramap)
  , Profunctor(dimap, lmap, rmap), Choice(..), Traversable(traverse), module Control.Lens.TH
  ) where

import Control.Lens.TH
import Model.At
import Model.Base (Traversable(..))
import Model.Functors
import Model.Identity
import Model.Lens
import Model.Optic
