-- Data.Time.Clock, in picoseconds and with no leap seconds.
module Model.Time where

import Model.Base
import Model.Number
import Model.Prim

newtype UTCTime = SinceEpoch Integer deriving (Eq, Ord)
newtype NominalDiffTime = Picoseconds Integer deriving (Eq, Ord)
type POSIXTime = NominalDiffTime

data SystemTime = MkSystemTime { systemSeconds :: !Int64, systemNanoseconds :: !Word32 }
  deriving (Eq, Ord)

getCurrentTime :: IO UTCTime
getPOSIXTime :: IO POSIXTime
getSystemTime :: IO SystemTime

addUTCTime :: NominalDiffTime -> UTCTime -> UTCTime
addUTCTime (Picoseconds n) (SinceEpoch time) = SinceEpoch (time + n)

diffUTCTime :: UTCTime -> UTCTime -> NominalDiffTime
diffUTCTime (SinceEpoch later) (SinceEpoch earlier) = Picoseconds (later - earlier)

posixSecondsToUTCTime :: POSIXTime -> UTCTime
posixSecondsToUTCTime (Picoseconds n) = SinceEpoch n

utcTimeToPOSIXSeconds :: UTCTime -> POSIXTime
utcTimeToPOSIXSeconds (SinceEpoch n) = Picoseconds n

nominalDay :: NominalDiffTime
nominalDay = 86400

oneSecond :: Integer
oneSecond = 1000000000000

picosecondsIn :: Rational -> Integer

instance Num NominalDiffTime where
  Picoseconds a + Picoseconds b = Picoseconds (a + b)
  Picoseconds a - Picoseconds b = Picoseconds (a - b)
  Picoseconds a * Picoseconds b = Picoseconds (a * b `div` oneSecond)
  abs (Picoseconds a) = Picoseconds (abs a)
  signum (Picoseconds a) = fromInteger (signum a)
  fromInteger n = Picoseconds (n * oneSecond)

instance Fractional NominalDiffTime where
  Picoseconds a / Picoseconds b = Picoseconds (a * oneSecond `div` b)
  fromRational r = Picoseconds (picosecondsIn r)

instance Real NominalDiffTime
instance RealFrac NominalDiffTime where properFraction x = (truncate x, fractionOf x)
instance Enum NominalDiffTime
