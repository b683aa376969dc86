module PartialFunctions where

import Control.Concurrent.STM
import qualified Data.Text as Text
import qualified Data.Vector as Vector
import Numeric.Natural (Natural)

data Gauge = Gauge { level :: TVar Int }

{- STM invariant Gauge{level} | level >= 0 -}

set :: Gauge -> Int -> STM ()
set g n = writeTVar (level g) (abs n)

narrowed :: Gauge -> Natural -> IO ()
narrowed g n = atomically (set g (fromEnum n)) -- expect: not-proved

rounded, floored :: Gauge -> Double -> IO ()
rounded g x = atomically (set g (round x)) -- expect: proved
floored g x = atomically (set g (fromIntegral (floor x :: Natural))) -- expect: not-proved

counted :: Gauge -> Text.Text -> IO ()
counted g text = atomically (set g (Text.count text text)) -- expect: not-proved

largest, summed :: Gauge -> Vector.Vector Int -> IO ()
largest g xs = atomically (set g (Vector.maxIndex xs)) -- expect: not-proved
summed g xs = atomically (set g (Vector.sum xs)) -- expect: proved
