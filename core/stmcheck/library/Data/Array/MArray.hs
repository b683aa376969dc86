module Data.Array.MArray
  ( MArray(getBounds, newArray, newArray_), newListArray, readArray, writeArray, getElems, getAssocs
  , module Data.Ix
  ) where

import Data.Ix
import Model.TArray
