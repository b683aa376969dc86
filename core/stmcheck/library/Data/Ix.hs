module Data.Ix (Ix(..)) where

import Model.Array
