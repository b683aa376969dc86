module Data.Semigroup (Semigroup(..), Sum(..), Product(..), All(..), Any(..), Endo(..)) where

import Model.Base
import Model.Monoid
