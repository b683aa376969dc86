module Control.Arrow (Arrow(..), ArrowChoice(..), (>>>), (<<<)) where

import Model.Category
