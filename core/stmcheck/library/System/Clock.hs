module System.Clock
  ( Clock(..), TimeSpec(..), getTime, getRes, fromNanoSecs, toNanoSecs, diffTimeSpec
  , timeSpecAsNanoSecs
  ) where

import Model.SystemClock
