module Control.Lens.At (at, ix, contains) where

import Model.At
