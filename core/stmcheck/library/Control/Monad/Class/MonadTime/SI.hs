module Control.Monad.Class.MonadTime.SI
  ( MonadTime, MonadMonotonicTime, Time(..), DiffTime, UTCTime, NominalDiffTime, getMonotonicTime
  , getCurrentTime, diffTime, addTime, diffUTCTime, addUTCTime
  ) where

import Model.Clock
import Model.Time (DiffTime, NominalDiffTime, UTCTime, addUTCTime, diffUTCTime)
