module Data.Functor.Identity (Identity(..)) where

import Model.Identity
