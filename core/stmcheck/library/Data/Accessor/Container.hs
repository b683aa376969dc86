module Data.Accessor.Container (mapMaybe, mapDefault) where

import Model.Accessor
