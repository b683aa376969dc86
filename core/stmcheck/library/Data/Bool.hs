module Data.Bool (Bool(..), (&&), (||), not, otherwise, bool) where

import Model.Base
import Model.Data
import Model.Prim
