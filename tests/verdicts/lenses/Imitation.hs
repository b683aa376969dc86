{-# LANGUAGE TemplateHaskell #-}
module Imitation where

import Control.Concurrent.STM
import Lens.Micro
import OwnSplices (makeLenses)

newtype Count = Count {_count :: Int}
makeLenses ''Count

newtype Tally = Tally (TVar Count)

{- STM invariant Tally t | _count t >= 0 -}

-- The splice is not the library's, so nothing is known of `count`.
bump :: Tally -> IO ()
bump (Tally t) = atomically (modifyTVar' t (count +~ 1)) -- expect: unknown
