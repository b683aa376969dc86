-- Data.Time.Clock, in picoseconds and with no leap seconds.
-- A DiffTime has the arithmetic of a NominalDiffTime.
module Model.Time where

import Model.Base
import Model.Number
import Model.Prim

newtype UTCTime = SinceEpoch Integer deriving (Eq, Ord)
newtype NominalDiffTime = Picoseconds Integer deriving (Eq, Ord)
type POSIXTime = NominalDiffTime
type DiffTime = NominalDiffTime

newtype Pico = Pico NominalDiffTime deriving newtype (Eq, Ord, Num, Fractional, Real, RealFrac)

data SystemTime = MkSystemTime { systemSeconds :: !Int64, systemNanoseconds :: !Word32 }
  deriving (Eq, Ord)

getCurrentTime :: IO UTCTime
getCurrentTime = primAny

getPOSIXTime :: IO POSIXTime
getPOSIXTime = primAny

getSystemTime :: IO SystemTime
getSystemTime = primAny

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

nominalDiffTimeToSeconds :: NominalDiffTime -> Pico
nominalDiffTimeToSeconds duration = Pico duration

secondsToNominalDiffTime :: Pico -> NominalDiffTime
secondsToNominalDiffTime (Pico duration) = duration

secondsToDiffTime, picosecondsToDiffTime :: Integer -> DiffTime
secondsToDiffTime n = fromInteger n
picosecondsToDiffTime n = Picoseconds n

diffTimeToPicoseconds :: DiffTime -> Integer
diffTimeToPicoseconds (Picoseconds n) = n

instance Num NominalDiffTime where
  Picoseconds a + Picoseconds b = Picoseconds (a + b)
  Picoseconds a - Picoseconds b = Picoseconds (a - b)
  Picoseconds a * Picoseconds b = Picoseconds (a * b `div` oneSecond)
  abs (Picoseconds a) = Picoseconds (abs a)
  signum (Picoseconds a) = fromInteger (signum a)
  fromInteger n = Picoseconds (n * oneSecond)

instance Fractional NominalDiffTime where
  Picoseconds a / Picoseconds b = Picoseconds (a * oneSecond `div` b)
  fromRational r = Picoseconds (floor (r * fromInteger oneSecond))

instance Real NominalDiffTime where
  toRational (Picoseconds n) = n % oneSecond

instance RealFrac NominalDiffTime where
  properFraction (Picoseconds n) = (fromInteger (n `quot` oneSecond), Picoseconds (n `rem` oneSecond))
  ceiling (Picoseconds n) = fromInteger (negate (negate n `div` oneSecond))
  floor (Picoseconds n) = fromInteger (n `div` oneSecond)

instance Enum NominalDiffTime where
  succ (Picoseconds n) = Picoseconds (n + 1)
  pred (Picoseconds n) = Picoseconds (n - 1)
  toEnum n = Picoseconds (toInteger n)
  fromEnum (Picoseconds n) = fromInteger n
