{-# LANGUAGE PatternSynonyms, RecursiveDo, ViewPatterns #-}
module PreconditionOutOfSight (Count, tied, pattern Counted) where

newtype Count = Count Int
{- STM invariant Count n | n >= 0 -}

{- STM contract count :: {n | n >= 0} -> Ok -}
count :: Int -> Count
count = Count

tied :: IO Count
tied = mdo { pure (count (-1)) } -- expect: not-proved

pattern Counted :: Count -> Int
pattern Counted c <- (count -> c) -- expect: not-proved
