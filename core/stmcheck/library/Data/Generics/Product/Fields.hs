module Data.Generics.Product.Fields (field, field') where

import Model.Lens
