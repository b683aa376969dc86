module Data.Ord (Ord(..), Ordering(..), Down(..), comparing) where

import Model.Base
import Model.Data
import Model.Prim
