module Lens.Micro.GHC (module Lens.Micro) where

import Lens.Micro
