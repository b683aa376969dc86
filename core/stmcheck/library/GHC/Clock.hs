module GHC.Clock (getMonotonicTime, getMonotonicTimeNSec) where

import Model.SystemClock
