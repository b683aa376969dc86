module Data.Generics.Product.Any (the) where

import Model.Lens
