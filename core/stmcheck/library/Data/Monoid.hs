module Data.Monoid
  ( Monoid(..), (<>), Sum(..), Product(..), All(..), Any(..), First(..), Last(..), Endo(..)
  , Alt(..), Ap(..)
  ) where

import Model.Base
import Model.Monoid
