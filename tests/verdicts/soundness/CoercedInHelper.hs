{-# LANGUAGE FlexibleContexts #-}
module CoercedInHelper (Count, counts) where

import Data.Coerce

newtype Count = Count Int
{- STM invariant Count n | n >= 0 -}

wrapAll :: Coercible Int a => [Int] -> [a]
wrapAll = map coerce -- expect: not-proved

counts :: [Count]
counts = wrapAll [-1] -- expect: not-proved
