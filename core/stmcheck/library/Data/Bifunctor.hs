module Data.Bifunctor (Bifunctor(..)) where

import Model.Functors
