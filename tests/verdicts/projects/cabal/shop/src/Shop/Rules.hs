module Shop.Rules () where

import qualified Types.Operators as O
import qualified Types.Stock as S

{- STM invariant S.Stock{S.level = l, S.reserved = r} | 0 `O.atMost` r && l O.-. r >= 0 -}
