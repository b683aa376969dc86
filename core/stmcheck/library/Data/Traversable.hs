module Data.Traversable (Traversable(..), for, forM) where

import Model.Base
import Model.Monad
