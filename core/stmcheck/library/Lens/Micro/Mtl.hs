module Lens.Micro.Mtl
  ( view, preview, use, preuse, assign, modifying, (%=), (.=), (?=), (+=), (-=), (*=), (<%=), (<<%=)
  , (<<.=)
  ) where

import Model.Lens
