module RIO.Time
  ( UTCTime, NominalDiffTime, DiffTime, addUTCTime, diffUTCTime, nominalDay
  , nominalDiffTimeToSeconds, secondsToNominalDiffTime, secondsToDiffTime, picosecondsToDiffTime
  , diffTimeToPicoseconds
  ) where

import Model.Time
