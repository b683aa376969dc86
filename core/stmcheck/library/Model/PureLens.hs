-- What optics and Lens.Micro.Extras have for plain values, and lens for any reader monad.
module Model.PureLens where

import Model.Lens (Getting, (^.), (^?))
import Model.Monoid (First)
import Model.Prim

view :: Getting a s a -> s -> a
view optic s = s ^. optic

preview :: Getting (First a) s a -> s -> Maybe a
preview optic s = s ^? optic
