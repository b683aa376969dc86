module Data.Generics.Product (field, field', the) where

import Model.Lens
