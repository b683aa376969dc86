module Data.Time (module Data.Time.Clock) where

import Data.Time.Clock
