module Data.Functor.Contravariant (Contravariant(contramap), phantom, (>$<)) where

import Model.Optic
