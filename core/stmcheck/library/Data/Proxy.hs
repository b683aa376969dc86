module Data.Proxy (Proxy(..)) where

import Model.Functors
