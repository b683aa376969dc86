module Intro (split, merged, reset, wipe, peek) where

import Control.Concurrent.STM
import System.IO.Unsafe (unsafePerformIO)

shTab :: TVar [Int]
shTab = unsafePerformIO (newTVarIO [])
{-# NOINLINE shTab #-}

shSum :: TVar Int
shSum = unsafePerformIO (newTVarIO 0)
{-# NOINLINE shSum #-}

{- STM invariant inv (shTab, shSum) -}
inv (tab, s) = total tab == s
  where total xs = case xs of []     -> 0
                              (l:ls) -> l + total ls

split n = let addTab n = do tab <- readTVar shTab
                            writeTVar shTab (n:tab)
              addSum n = do s <- readTVar shSum
                            writeTVar shSum (s+n)
          in do atomically ( addTab n )
                atomically ( addSum n )

merged n = let addTab n = do tab <- readTVar shTab
                             writeTVar shTab (n:tab)
               addSum n = do s <- readTVar shSum
                             writeTVar shSum (s+n)
           in do atomically ( do addTab n
                                 addSum n )

reset :: IO ()
reset = atomically $ writeTVar shTab [] >> writeTVar shSum 0

wipe :: IO ()
wipe = atomically (writeTVar shTab [])

peek :: IO Int
peek = atomically (readTVar shSum)
