module GHC.Enum (Enum(..), Bounded(..)) where

import Model.Base
