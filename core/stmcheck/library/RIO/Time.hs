module RIO.Time (UTCTime, NominalDiffTime, addUTCTime, diffUTCTime, nominalDay) where

import Model.Time
