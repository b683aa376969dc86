module Control.Category (Category(..), (>>>), (<<<)) where

import Model.Category
