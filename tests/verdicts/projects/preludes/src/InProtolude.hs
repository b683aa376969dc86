module InProtolude (Stack, pop, demand) where

import Control.Concurrent.STM (TVar, modifyTVar', readTVar)
import Protolude

data Stack = Stack {items :: TVar [Int], total :: TVar Int}
{- STM invariant Stack{items, total} | total == sum items -}

-- Here `head` gives a Maybe, and `map` is `fmap`.
pop, demand :: Stack -> IO ()
pop stack = atomically $ do -- expect: proved
  top <- map head (readTVar (items stack))
  for_ top $ \n -> modifyTVar' (items stack) (drop 1) >> modifyTVar' (total stack) (subtract n)
demand stack = atomically $ do -- expect: violated may-crash
  top <- map head (readTVar (items stack))
  when (isNothing top) (panic "empty")
