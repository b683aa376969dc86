module TopLevelInSharedLet (total, reset) where

import Control.Concurrent.STM
import System.IO.Unsafe (unsafePerformIO)

{- STM invariant total >= 0 -} -- expect: not-proved

spoil :: TVar Int -> IO ()
spoil x = atomically (writeTVar x (-1))

{-# NOINLINE total #-}
total :: TVar Int
reset :: IO ()
(total, reset) = let x = unsafePerformIO (newTVarIO 0) in (x, spoil x)
