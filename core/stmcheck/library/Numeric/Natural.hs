module Numeric.Natural (Natural) where

import Model.Prim
