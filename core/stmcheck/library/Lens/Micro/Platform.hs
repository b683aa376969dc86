module Lens.Micro.Platform (module Lens.Micro, module Lens.Micro.Mtl, module Lens.Micro.TH) where

import Lens.Micro
import Lens.Micro.Mtl
import Lens.Micro.TH
