module System.IO.Unsafe (unsafePerformIO) where

import Model.Unsafe
