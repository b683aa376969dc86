module Data.Either
  ( Either(..), either, isLeft, isRight, fromLeft, fromRight, lefts, rights, partitionEithers
  ) where

import Model.Base
import Model.Data
