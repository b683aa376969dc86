module Data.Time.Clock.POSIX
  ( POSIXTime, getPOSIXTime, getCurrentTime, posixSecondsToUTCTime, utcTimeToPOSIXSeconds
  ) where

import Model.Time
