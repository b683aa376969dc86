module Data.Monoid
  ( Monoid(..), (<>), Sum(..), Product(..), All(..), Any(..), First(..), Last(..), Endo(..)
  ) where

import Model.Base
import Model.Monoid
