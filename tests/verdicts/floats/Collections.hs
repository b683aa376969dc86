-- Numbers inside records, lists and maps.
module Collections where

import Control.Concurrent.STM
import Control.Monad
import qualified Data.Map as Map

data Window = Window {count :: TVar Int, samples :: TVar [Double]}

{- STM invariant Window{count, samples} | count == length samples -}

-- expect record: proved
record :: Window -> Double -> STM ()
record w x = modifyTVar' (samples w) (++ [x * 1000]) >> modifyTVar' (count w) (+ 1)

-- expect recordRate: violated invariant-broken
recordRate :: Window -> Double -> STM ()
recordRate w x = modifyTVar' (samples w) (++ [1 / x]) >> modifyTVar' (count w) (+ 1)

-- expect recordSafeRate: proved
recordSafeRate :: Window -> Double -> STM ()
recordSafeRate w x = when (x > 0) $ do
  modifyTVar' (samples w) (++ [1 / x])
  modifyTVar' (count w) (+ 1)

-- expect halve: proved
halve :: Window -> STM ()
halve w = modifyTVar' (samples w) (map (/ 2))

-- expect scale: violated invariant-broken
scale :: Window -> Double -> STM ()
scale w by = modifyTVar' (samples w) (map (/ by))

-- expect scaleSafely: proved
scaleSafely :: Window -> Double -> STM ()
scaleSafely w by = when (by > 0) $ modifyTVar' (samples w) (map (/ by))

-- expect recordMean: violated invariant-broken
recordMean :: Window -> STM ()
recordMean w = do
  xs <- readTVar (samples w)
  record w (sum xs / fromIntegral (length xs))

newtype Buckets = Buckets {buckets :: TVar (Map.Map Int Double)}

{- STM invariant Buckets{buckets} | all (>= 0) buckets -}

-- expect spend: proved
spend :: Buckets -> Int -> STM ()
spend b key = do
  left <- Map.findWithDefault 10 key <$> readTVar (buckets b)
  check (left >= 1)
  modifyTVar' (buckets b) (Map.insert key (left - 1))

-- expect overspend: violated invariant-broken
overspend :: Buckets -> Int -> STM ()
overspend b key = modifyTVar' (buckets b) (Map.adjust (subtract 0.5) key)

-- expect refillAll: proved
refillAll :: Buckets -> STM ()
refillAll b = modifyTVar' (buckets b) (Map.map (min 10 . (+ 0.25)))

newtype Seconds = Seconds Double deriving (Eq, Ord)

data Stats = Stats {least :: !Seconds, most :: !Seconds, mean :: Maybe Double}

newtype Monitor = Monitor {stats :: TVar Stats}

{- STM invariant Monitor{stats} | least stats <= most stats -}

-- expect observe: proved
observe :: Monitor -> Seconds -> STM ()
observe m x = modifyTVar' (stats m) $ \s -> s {least = min x (least s), most = max x (most s)}

-- expect setMean: violated invariant-broken
setMean :: Monitor -> Double -> Int -> STM ()
setMean m total n = modifyTVar' (stats m) $ \s -> s {mean = Just (total / fromIntegral n)}
