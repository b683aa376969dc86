module Data.Generics.Labels () where

import Model.Lens ()
