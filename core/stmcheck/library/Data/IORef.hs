module Data.IORef
  ( IORef, newIORef, readIORef, writeIORef, atomicWriteIORef, modifyIORef, modifyIORef'
  , atomicModifyIORef, atomicModifyIORef', mkWeakIORef
  ) where

import Model.Concurrent (mkWeakIORef)
import Model.System
