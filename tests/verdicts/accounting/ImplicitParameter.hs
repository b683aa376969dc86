{-# LANGUAGE ImplicitParams #-}
module Main (main, spill) where

import Control.Concurrent.STM

data Tank = Tank {level :: TVar Int}
{- STM invariant Tank{level} | level >= 0 -}

empty :: (?target :: TVar Int) => IO ()
empty = atomically (writeTVar ?target (-1))

-- expect spill: unknown
spill :: Tank -> IO ()
spill tank = let ?target = level tank in empty

main :: IO ()
main = do
  tank <- Tank <$> newTVarIO 0
  spill tank
  readTVarIO (level tank) >>= print -- -1
