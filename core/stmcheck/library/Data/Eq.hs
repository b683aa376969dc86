module Data.Eq (Eq(..)) where

import Model.Base
