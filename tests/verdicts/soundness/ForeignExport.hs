{-# LANGUAGE ForeignFunctionInterface #-}
module ForeignExport () where

import Control.Concurrent.STM
import System.IO.Unsafe

level :: TVar Int
level = unsafePerformIO (newTVarIO 0)
{-# NOINLINE level #-}
{- STM invariant level >= 0 -}

foreign export ccall set :: Int -> IO ()

set :: Int -> IO ()
set n = atomically (writeTVar level n) -- expect: violated
