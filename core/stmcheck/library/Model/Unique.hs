-- Data.Unique. That a new one differs from all the others is not modelled.
module Model.Unique where

import Model.Base
import Model.Prim

newtype Unique = Unique Integer deriving (Eq, Ord)

newUnique :: IO Unique
hashUnique :: Unique -> Int
