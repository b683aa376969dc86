module Data.Functor.Const (Const(..)) where

import Model.Functors
