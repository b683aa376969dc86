module GHC.Exts (coerce, inline, lazy, noinline, oneShot, IsString(..), Down(..)) where

import Model.Base
import Model.Coerce
import Model.Data
