module Stock (stock, sell) where

import Control.Concurrent.STM
import System.IO.Unsafe (unsafePerformIO)

stock :: TVar Int
stock = unsafePerformIO (newTVarIO 0)
{-# NOINLINE stock #-}

sell :: IO ()
sell = atomically (modifyTVar' stock (subtract 1)) -- expect: violated
