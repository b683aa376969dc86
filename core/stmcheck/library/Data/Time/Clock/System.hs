module Data.Time.Clock.System (SystemTime(..), getSystemTime) where

import Model.Time
