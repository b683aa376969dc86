module Data.Accessor (Accessor, accessor, setVal, getVal, (^=), (^.), (^:), (.>), (<.)) where

import Model.Accessor
