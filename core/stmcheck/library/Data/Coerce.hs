module Data.Coerce (coerce) where

import Model.Coerce
