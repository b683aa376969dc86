module Main (main, peek) where

import Control.Concurrent.STM

data Tank = Tank {level :: TVar Int}
{- STM invariant Tank{level} | level >= 0 -}

-- The recursive call runs where the invariant is broken, so the contract says nothing about it.
-- expect peek: not-proved
{- STM contract peek :: Ok -> Ok -> {r | r >= 0} -}
peek :: Tank -> Int -> STM Int
peek tank n
  | n <= 0 = readTVar (level tank)
  | otherwise = do
      modifyTVar' (level tank) (subtract 1)
      seen <- peek tank (n - 1)
      modifyTVar' (level tank) (+ 1)
      return seen

main :: IO ()
main = do
  tank <- Tank <$> newTVarIO 0
  atomically (peek tank 1) >>= print -- -1
