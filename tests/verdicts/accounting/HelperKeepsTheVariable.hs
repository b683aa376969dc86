-- A helper makes the variable and goes on using it, and its caller puts it under an invariant.
module Main (main, beside, inRecord, afterCallback, onlyMade) where

import Control.Concurrent.STM

data Tank = Tank {level :: TVar Int}
{- STM invariant Tank{level} | level >= 0 -}

withDrain :: IO (TVar Int, IO ())
withDrain = do
  v <- newTVarIO 0
  pure (v, atomically (writeTVar v (-1))) -- expect: violated

beside :: IO Tank
beside = do
  (v, drain) <- withDrain
  let tank = Tank v
  tank `seq` drain
  pure tank

data Pump = Pump {gauge :: TVar Int, pump :: IO ()}

newPump :: IO Pump
newPump = do
  v <- newTVarIO 0
  pure (Pump v (atomically (modifyTVar' v (subtract 1)))) -- expect: violated

inRecord :: IO Tank
inRecord = do
  p <- newPump
  let tank = Tank (gauge p)
  tank `seq` pump p
  pure tank

borrowing :: (TVar Int -> IO a) -> IO a
borrowing use = do
  v <- newTVarIO 0
  result <- use v
  atomically (writeTVar v (-2)) -- expect: violated
  pure result

afterCallback :: IO Tank
afterCallback = borrowing (\v -> pure $! Tank v)

-- expect filled: silent
filled :: IO (TVar Int)
filled = do
  v <- newTVarIO (-1)
  atomically (writeTVar v 5)
  pure v

-- expect onlyMade: proved
onlyMade :: IO Tank
onlyMade = Tank <$> filled

main :: IO ()
main = mapM_ (\make -> make >>= readTVarIO . level >>= print) [beside, inRecord, afterCallback]
