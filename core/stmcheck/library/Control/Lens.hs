module Control.Lens (module Control.Lens.Combinators, module Control.Lens.Operators) where

import Control.Lens.Combinators
import Control.Lens.Operators
