module Data.Time.Clock
  ( UTCTime, NominalDiffTime, getCurrentTime, addUTCTime, diffUTCTime, nominalDay, DiffTime
  , nominalDiffTimeToSeconds, secondsToNominalDiffTime, secondsToDiffTime, picosecondsToDiffTime
  , diffTimeToPicoseconds
  ) where

import Model.Time
