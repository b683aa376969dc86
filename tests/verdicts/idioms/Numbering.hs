module Numbering (Roll, blank, fromZero, fromOne, tagged, shifted) where

import Control.Concurrent.STM

data Roll = Roll {entries :: TVar [(Int, Int)], size :: TVar Int}
{- STM invariant Roll{entries, size} | length entries == size && all ((>= 0) . fst) (take 2 entries) -}

set :: Roll -> [(Int, Int)] -> [Int] -> STM ()
set r new xs = writeTVar (entries r) new >> writeTVar (size r) (length xs)

blank, fromZero, fromOne, tagged, shifted :: Roll -> [Int] -> IO ()
blank r xs = atomically $ set r (zipWith (\x n -> (n, x)) xs (repeat 0)) xs -- expect: proved
fromZero r xs = atomically $ set r (zip [0 ..] xs) xs -- expect: proved
fromOne r xs = atomically $ set r (zipWith (\x n -> (n, x)) xs [1 ..]) xs -- expect: proved
tagged r xs = atomically $ set r (zip xs (repeat 0)) xs -- expect: violated
shifted r xs = atomically $ set r (zip [-1 ..] xs) xs -- expect: violated
