-- A bounded stack that caches its size. Every check in this file is proved.
--
-- Remove the `check` from `push`, or the write to `size` from `drain`, to see a counterexample.
module Buffer (Buffer, newBuffer, push, pop, tryPop, drain, move) where

import Control.Concurrent.STM

data Buffer = Buffer {capacity :: Int, items :: TVar [Int], size :: TVar Int}

{- STM invariant Buffer{items, size} | length items == size -}
{- STM invariant Buffer{capacity, size} | size <= capacity -}

{- STM contract newBuffer :: {n | n > 0} -> Any -}
newBuffer :: Int -> STM Buffer
newBuffer n = Buffer n <$> newTVar [] <*> newTVar 0

push :: Buffer -> Int -> STM ()
push buffer item = do
  n <- readTVar (size buffer)
  check (n < capacity buffer)
  modifyTVar' (items buffer) (item :)
  writeTVar (size buffer) (n + 1)

pop :: Buffer -> STM Int
pop buffer = do
  stack <- readTVar (items buffer)
  case stack of
    [] -> retry
    item : rest -> do
      writeTVar (items buffer) rest
      modifyTVar' (size buffer) (subtract 1)
      return item

tryPop :: Buffer -> STM (Maybe Int)
tryPop buffer = (Just <$> pop buffer) `orElse` return Nothing

drain :: Buffer -> STM [Int]
drain buffer = do
  writeTVar (size buffer) 0
  swapTVar (items buffer) []

move :: Buffer -> Buffer -> IO ()
move from to = atomically (pop from >>= push to)
