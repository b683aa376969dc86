module Data.Unique (Unique, newUnique, hashUnique) where

import Model.Unique
