module Data.Tuple (fst, snd, curry, uncurry, swap) where

import Model.Base
import Model.Data
