module Control.Lens.Type
  ( Lens, Lens', Traversal, Traversal', LensLike, LensLike', Getter, Fold, Setter, Setter', Iso
  , Iso', Prism, Prism'
  ) where

import Model.Lens
import Model.Optic
