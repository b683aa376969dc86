-- A table of entries and its running sum, kept in two top-level variables.
--
-- `addInTwoSteps` updates them in separate transactions, so another thread can see a table that
-- disagrees with the sum. stmcheck reports both halves, and the editor offers to merge them.
module Ledger (addInTwoSteps, add, currentSum) where

import Control.Concurrent.STM
import System.IO.Unsafe (unsafePerformIO)

shTab :: TVar [Int]
shTab = unsafePerformIO (newTVarIO [])
{-# NOINLINE shTab #-}

shSum :: TVar Int
shSum = unsafePerformIO (newTVarIO 0)
{-# NOINLINE shSum #-}

{- STM invariant sum shTab == shSum -}

addInTwoSteps :: Int -> IO ()
addInTwoSteps n = do
  atomically $ modifyTVar' shTab (n :)
  atomically $ modifyTVar' shSum (+ n)

add :: Int -> IO ()
add n = atomically $ do
  modifyTVar' shTab (n :)
  modifyTVar' shSum (+ n)

currentSum :: IO Int
currentSum = atomically (readTVar shSum)
