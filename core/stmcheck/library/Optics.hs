module Optics (use, preuse, assign, modifying, module Optics.Core, module Optics.TH) where

import Model.Lens (assign, modifying, preuse, use)
import Optics.Core
import Optics.TH
