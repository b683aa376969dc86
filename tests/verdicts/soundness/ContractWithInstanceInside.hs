{-# LANGUAGE GADTs #-}
-- The contract is proved for the integers, and no constraint in its signature says so.
module ContractWithInstanceInside (Session, advance) where

import Control.Concurrent.STM
import Data.Word (Word8)

data Session = Session { serial :: TVar Word8 }
{- STM invariant Session{serial} | serial > 0 -}

data Number a = (Num a, Ord a) => Number a

{- STM contract rises :: Ok -> {r | r} -}
rises :: Number a -> Bool
rises (Number x) = x + 1 > x

advance :: Session -> IO ()
advance s = atomically $ do -- expect: violated
  n <- readTVar (serial s)
  writeTVar (serial s) (if rises (Number n) then n + 1 else 0)
