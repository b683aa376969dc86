-- Back-off, averages, deadlines and buckets.
module Limiters where

import Control.Concurrent.STM
import Control.Monad
import Data.Time.Clock
import Data.Word
import GHC.Clock
import System.Clock
import System.Random

data Backoff = Backoff {base :: Double, cap :: Double, delay :: TVar Double}

{- STM invariant Backoff{base, cap, delay} | 0 < base && base <= delay && delay <= cap -}

-- expect failed: proved
failed :: Backoff -> STM ()
failed b = modifyTVar' (delay b) (min (cap b) . (* 1.5))

-- expect succeeded: proved
succeeded :: Backoff -> STM ()
succeeded b = modifyTVar' (delay b) (\d -> max (base b) (d / 2))

-- expect nth: proved
nth :: Backoff -> Int -> STM ()
nth b n = when (n >= 0) $ writeTVar (delay b) (min (cap b) (base b * 2 ^ n))

-- expect nthReal: proved
nthReal :: Backoff -> Word -> STM ()
nthReal b n = writeTVar (delay b) (min (cap b) (base b * 1.6 ** fromIntegral n))

-- expect jitterAfterTheCap: violated invariant-broken
jitterAfterTheCap :: Backoff -> Double -> STM ()
jitterAfterTheCap b j = do
  check (0 <= j && j <= 0.25)
  modifyTVar' (delay b) (\d -> min (cap b) (d * 2) * (1 + j))

-- expect jitterDown: proved
jitterDown :: Backoff -> IO ()
jitterDown b = do
  j <- randomRIO (0, 1)
  atomically $ modifyTVar' (delay b) (max (base b) . (* j))

-- expect jitterBothWays: violated invariant-broken
jitterBothWays :: Backoff -> IO ()
jitterBothWays b = do
  j <- randomRIO (0.5, 1.5)
  atomically $ modifyTVar' (delay b) (max (base b) . (* j))

newtype Health = Health {failures :: TVar Double}

{- STM invariant Health{failures} | 0 <= failures && failures <= 1 -}

-- The two weights add up to a little over 1, which is rounded to 1.
-- expect average: proved
average :: Health -> Bool -> STM ()
average h isBad = modifyTVar' (failures h) (\r -> 0.9 * r + 0.1 * (if isBad then 1 else 0))

data Load = Load {load :: TVar Double, seen :: TVar Double}

{- STM invariant Load{load} | load >= 0 -}

-- expect decay: proved
decay :: Load -> Double -> IO ()
decay l sample = do
  now <- getMonotonicTime
  atomically $ do
    before <- swapTVar (seen l) now
    let weight = exp (negate (max 0 (now - before)) / 60)
    modifyTVar' (load l) (\old -> old * weight + abs sample * (1 - weight))

-- An infinity satisfies the invariant, but may not be stored.
-- expect perSecond: violated invariant-broken
perSecond :: Load -> Word -> IO ()
perSecond l events = do
  now <- getMonotonicTime
  atomically $ do
    before <- swapTVar (seen l) now
    when (now >= before && events > 0) $ writeTVar (load l) (fromIntegral events / abs (now - before))

-- expect perSecondWithCare: proved
perSecondWithCare :: Load -> Word -> IO ()
perSecondWithCare l events = do
  now <- getMonotonicTime
  atomically $ do
    before <- swapTVar (seen l) now
    when (now > before) $ writeTVar (load l) (fromIntegral events / (now - before))

-- expect converted: not-proved
converted :: Load -> Float -> STM ()
converted l x = writeTVar (load l) (abs (realToFrac (1 / x)))

-- expect newLoad: violated invariant-broken
newLoad :: Double -> IO Load
newLoad period = Load <$> newTVarIO (1 / abs period) <*> newTVarIO 0

data Timer = Timer {started :: TVar UTCTime, deadline :: TVar UTCTime}

{- STM invariant Timer{started, deadline} | started <= deadline -}

-- expect arm: proved
arm :: Timer -> Double -> IO ()
arm t seconds = do
  now <- getCurrentTime
  atomically $ do
    writeTVar (started t) now
    writeTVar (deadline t) (addUTCTime (realToFrac (max 0.001 seconds)) now)

-- expect hurry: violated invariant-broken
hurry :: Timer -> STM ()
hurry t = modifyTVar' (deadline t) (addUTCTime (-0.5))

data Permits = Permits {permits :: TVar Int, lastNanos :: TVar Word64, lastSpec :: TVar TimeSpec}

{- STM invariant Permits{permits} | 0 <= permits && permits <= 100 -}

-- expect byNanos: proved
byNanos :: Permits -> IO ()
byNanos p = do
  now <- getMonotonicTimeNSec
  atomically $ do
    before <- swapTVar (lastNanos p) now
    let earned = floor (fromIntegral (now - before) / 1e9 * (2.5 :: Double))
    modifyTVar' (permits p) (min 100 . (+ earned))

-- expect bySpec: violated invariant-broken
bySpec :: Permits -> IO ()
bySpec p = do
  now <- getTime Monotonic
  atomically $ do
    before <- swapTVar (lastSpec p) now
    let earned = floor (fromIntegral (toNanoSecs (now - before)) / 1e9 :: Double)
    modifyTVar' (permits p) (min 100 . (+ earned))

-- expect byLaterSpec: proved
byLaterSpec :: Permits -> IO ()
byLaterSpec p = do
  now <- getTime Monotonic
  atomically $ do
    before <- swapTVar (lastSpec p) now
    let earned = floor (fromIntegral (toNanoSecs now - toNanoSecs before) / 1e9 :: Double)
    when (earned > 0) $ modifyTVar' (permits p) (min 100 . (+ earned))
