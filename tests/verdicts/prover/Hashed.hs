{-# LANGUAGE RecordWildCards #-}
module Hashed where

import Control.Concurrent.STM
import Control.Monad
import qualified Data.HashMap.Strict as HashMap
import qualified Data.HashSet as HashSet

data Stock = Stock {items :: TVar (HashMap.HashMap String Int), total :: TVar Int}

{- STM invariant Stock{..} | sum (HashMap.elems items) == total && all (>= 0) items -}

add, set :: Stock -> String -> Int -> IO ()
add s k n = when (n > 0) $ atomically $ modifyTVar' (items s) (HashMap.insertWith (+) k n) >> modifyTVar' (total s) (+ n)  -- expect: proved
set s k n = when (n > 0) $ atomically $ modifyTVar' (items s) (HashMap.insert k n) >> modifyTVar' (total s) (+ n)  -- expect: violated

data Members = Members {names :: TVar (HashSet.HashSet Int), count :: TVar Int}

{- STM invariant Members{..} | length names == count -}

enrol, enrolTwice :: Members -> Int -> IO ()
enrol m x = atomically $ do  -- expect: proved
  known <- HashSet.member x <$> readTVar (names m)
  unless known $ modifyTVar' (names m) (HashSet.insert x) >> modifyTVar' (count m) (+ 1)
enrolTwice m x = atomically $ modifyTVar' (names m) (HashSet.insert x) >> modifyTVar' (count m) (+ 1)  -- expect: violated

-- No proof may depend on the order.
-- expect firstIsOldest: not-proved
{- STM contract firstIsOldest :: Ok -> {r | r == [1, 2]} -}
firstIsOldest :: () -> [Int]
firstIsOldest _ = HashMap.elems (HashMap.insert "b" 2 (HashMap.singleton "a" 1))
