{-# LANGUAGE GADTs #-}
module Refinements where

import Control.Concurrent.STM
import qualified Data.Map as Map
import qualified Data.Map.Strict as Strict
import Data.Word

data Stock = Stock {count :: TVar Int}

{- STM invariant Stock{count} | count >= 0 -}

data Tagged a where
  Number :: Int -> Tagged Int
  Flag :: Bool -> Tagged Bool

onlyNumbers, anyNumber :: Stock -> Tagged Int -> STM ()
onlyNumbers s (Number n) = writeTVar (count s) (abs n)  -- expect: not-violated
anyNumber s (Number n) = writeTVar (count s) n  -- expect: violated

neverReached :: Stock -> Tagged Int -> IO ()
neverReached s t = case t of
  Number _ -> pure ()
  _ -> atomically (writeTVar (count s) (-1))  -- expect: not-violated

anyTag :: Stock -> Tagged a -> STM ()
anyTag s t = case t of  -- expect: violated
  Number _ -> pure ()
  Flag _ -> writeTVar (count s) (-1)

data Width a where
  Byte :: Width Word8

{- STM contract inRange :: Ok -> Ok -> {r | r} -}
inRange :: Width a -> a -> Bool
inRange Byte x = x <= 255  -- expect: not-violated

-- Keys that compare as equal, and can be told apart.
data Key = Key {number :: Int, note :: Int}

instance Eq Key where a == b = number a == number b
instance Ord Key where compare a b = compare (number a) (number b)

{- STM contract adjusted :: Ok -> {r | r == [1]} -}
{- STM contract altered :: Ok -> {r | r == [1]} -}
{- STM contract updated :: Ok -> {r | r == [2]} -}
{- STM contract inserted :: Ok -> {r | r == [2]} -}
adjusted, altered, updated, inserted :: Int -> [Int]
adjusted n = notes (Map.adjust (+ n) (Key 0 2) one)  -- expect: proved
altered n = notes (Strict.alter (const (Just n)) (Key 0 2) one)  -- expect: proved
updated n = notes (Map.update (const (Just n)) (Key 0 2) one)  -- expect: violated
inserted n = notes (Map.insert (Key 0 2) n one)  -- expect: proved

one :: Map.Map Key Int
one = Map.singleton (Key 0 1) 0

notes :: Map.Map Key Int -> [Int]
notes = map note . Map.keys

-- An instance with no methods is a placeholder, and says nothing about the order.
data Desk

instance Eq Desk
instance Ord Desk

{- STM invariant in shown | Map.member focus desks -}
shown :: Map.Map Desk Int -> TVar Desk -> IO Int
shown desks focus = atomically (readTVar focus >>= \d -> pure $! desks Map.! d)  -- expect: proved

data Hidden = forall a. Hidden (Tagged a)

data Shelf = Shelf {items :: TVar [Hidden], size :: TVar Int}

{- STM invariant Shelf{items, size} | size == length items -}

emptied :: Shelf -> STM ()
emptied shelf = writeTVar (items shelf) []  -- expect: violated
