module Data.Bits (Bits(..)) where

import Model.Bits
