-- System.IO.Unsafe, which every module with a top-level TVar imports.
module Model.Unsafe where

import Model.Prim

unsafePerformIO :: IO a -> a
unsafePerformIO action = primUnsafePerformIO action
