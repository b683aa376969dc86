module GHC.Magic (inline, lazy, noinline, oneShot) where

import Model.Coerce
