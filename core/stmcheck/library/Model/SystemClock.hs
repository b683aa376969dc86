-- GHC.Clock, and System.Clock of the package clock. A reading is any value of its type.
module Model.SystemClock where

import Model.Base
import Model.Number
import Model.Prim

getMonotonicTime :: IO Double
getMonotonicTime = primAny

getMonotonicTimeNSec :: IO Word64
getMonotonicTimeNSec = primAny

data Clock
  = Monotonic | Realtime | ProcessCPUTime | ThreadCPUTime | MonotonicRaw | Boottime
  | MonotonicCoarse | RealtimeCoarse
  deriving (Eq)

data TimeSpec = TimeSpec { sec :: !Int64, nsec :: !Int64 }

getTime, getRes :: Clock -> IO TimeSpec
getTime !_ = primAny
getRes !_ = primAny

toNanoSecs, timeSpecAsNanoSecs :: TimeSpec -> Integer
toNanoSecs (TimeSpec s n) = toInteger s * 1000000000 + toInteger n
timeSpecAsNanoSecs time = toNanoSecs time

fromNanoSecs :: Integer -> TimeSpec
fromNanoSecs n = TimeSpec (fromInteger (n `div` 1000000000)) (fromInteger (n `mod` 1000000000))

diffTimeSpec :: TimeSpec -> TimeSpec -> TimeSpec
diffTimeSpec one other = abs (one - other)

-- With less than a second of nanoseconds. The seconds wrap.
carried :: TimeSpec -> TimeSpec
carried time = fromNanoSecs (toNanoSecs time)

instance Eq TimeSpec where
  one == other = toNanoSecs (carried one) == toNanoSecs (carried other)

instance Ord TimeSpec where
  compare one other = compare (toNanoSecs (carried one)) (toNanoSecs (carried other))

instance Num TimeSpec where
  TimeSpec s n + TimeSpec t m = carried (TimeSpec (s + t) (n + m))
  TimeSpec s n - TimeSpec t m = carried (TimeSpec (s - t) (n - m))
  one * other = fromNanoSecs (toNanoSecs one * toNanoSecs other)
  negate (TimeSpec s n) = carried (TimeSpec (negate s) (negate n))
  abs time = if sec (carried time) < 0 then negate (carried time) else carried time
  signum time = TimeSpec 0 (fromInteger (signum (toNanoSecs (carried time))))
  fromInteger n = fromNanoSecs n
