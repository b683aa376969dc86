module Data.Profunctor (Profunctor(..), Choice(..)) where

import Model.Optic
