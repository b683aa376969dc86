-- An earlier round has had the variable before a later one makes its record.
module RecordInALoop (asking, eitherWay, forking, always, waiting, nested) where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Monad

newtype Gauge = Gauge {level :: TVar Int}
{- STM invariant Gauge{level} | level >= 0 -}

report :: Gauge -> IO ()
report g = readTVarIO (level g) >>= print

asking :: IO Gauge
asking = do
  v <- newTVarIO 0
  let ask = readLn >>= \n ->
        if n >= (0 :: Int)
          then return (Gauge v) -- expect: unknown
          else atomically (writeTVar v (-1)) >> ask
  ask

eitherWay, forking, always :: [Int] -> IO ()
eitherWay ns = do
  v <- newTVarIO 0
  forM_ ns $ \n ->
    if n >= 0
      then report (Gauge v) -- expect: unknown
      else atomically (writeTVar v (-1))
forking ns = do
  v <- newTVarIO 0
  forM_ ns $ \n -> do
    _ <- forkIO (atomically (modifyTVar' v (+ n)))
    when (n >= 0) $ report (Gauge v) -- expect: unknown
always ns = do
  v <- newTVarIO 0
  forM_ ns $ \_ -> report (Gauge v) -- expect: proved

waiting :: [Int] -> IO ()
waiting ns = do
  v <- newTVarIO 0
  forM_ ns $ \n -> forkIO $ do
    _ <- forkIO (atomically (modifyTVar' v (+ n)))
    atomically (check (n >= 0))
    report (Gauge v) -- expect: unknown

nested :: [[Int]] -> IO ()
nested rows = do
  v <- newTVarIO 0
  forM_ rows $ \row -> do
    forM_ row $ \_ -> report (Gauge v) -- expect: unknown
    when (null row) $ atomically (writeTVar v (-1))
