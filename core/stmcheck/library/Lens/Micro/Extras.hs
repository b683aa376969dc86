module Lens.Micro.Extras (view, preview) where

import Model.PureLens
