module Data.Void (Void, absurd) where

import Model.Functors
