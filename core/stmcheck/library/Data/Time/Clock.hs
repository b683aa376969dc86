module Data.Time.Clock
  ( UTCTime, NominalDiffTime, getCurrentTime, addUTCTime, diffUTCTime, nominalDay
  ) where

import Model.Time
