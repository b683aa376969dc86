-- Contracts on a pure function and on an STM action.
--
-- Both are proved. `shareOut` meets the precondition of `share`; `shareOutBlindly` does not when
-- nobody is there, and is reported at the call.
module Contracts (share, takeOne, shareOut, shareOutBlindly) where

import Control.Concurrent.STM

{- STM contract share :: {total | total >= 0} -> {people | people > 0} -> {each | each >= 0} -}
share :: Int -> Int -> Int
share total people = total `div` people

{- STM contract takeOne :: TVar[n,n'] -> | n >= 0 <> n' == n - 1 && n' >= 0 | Ok -}
takeOne :: TVar Int -> STM ()
takeOne stock = do
  n <- readTVar stock
  check (n > 0)
  writeTVar stock (n - 1)

shareOut :: Int -> Int
shareOut people = if people > 0 then share 100 people else 0

shareOutBlindly :: Int -> Int
shareOutBlindly people = share 100 people
