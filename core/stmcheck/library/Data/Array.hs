module Data.Array (Ix(..), Array, array, listArray, bounds, (!), (//), indices, elems, assocs) where

import Model.Array
