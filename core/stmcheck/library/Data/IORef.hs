module Data.IORef
  ( IORef, newIORef, readIORef, writeIORef, atomicWriteIORef, modifyIORef, modifyIORef'
  , atomicModifyIORef, atomicModifyIORef'
  ) where

import Model.System
