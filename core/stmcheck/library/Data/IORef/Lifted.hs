module Data.IORef.Lifted
  ( IORef, newIORef, readIORef, writeIORef, atomicWriteIORef, modifyIORef, modifyIORef'
  , atomicModifyIORef, atomicModifyIORef'
  ) where

import Model.LiftedConcurrent
import Model.System (IORef)
