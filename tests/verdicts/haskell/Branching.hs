module Branching where

import Control.Concurrent.STM

data Stock = Stock {count :: TVar Int}

{- STM invariant Stock{count} | count >= 0 -}

-- Each of several recursive calls passes on a different function.
collect :: Stock -> IO [Int]
collect s = go id id >>= \found -> found <$ atomically (writeTVar (count s) 0)  -- expect: proved
  where
    go small large = do
      n <- readLn
      atomically (modifyTVar' (count s) (+ abs n))  -- expect: proved
      case n `mod` 6 of
        0 -> pure (small (large []))
        1 -> go (small . (n :)) large
        2 -> go small (large . (n :))
        3 -> go (small . reverse) large
        4 -> go small (large . reverse)
        _ -> go (small . drop 1) (large . drop 1)

-- An action that is built up round by round is still checked.
deferred :: Stock -> IO ()
deferred s = go (pure ())
  where
    go pending = do
      n <- readLn
      case compare n (0 :: Int) of
        EQ -> pending
        GT -> go (pending >> print n)
        LT -> go (pending >> atomically (writeTVar (count s) n))  -- expect: not-proved

-- Every character that fails to match leads to the last alternative.
command :: Stock -> [String] -> STM ()
command s line = case line of  -- expect: violated
  ["clear"] -> writeTVar (count s) 0
  ["add", _] -> modifyTVar' (count s) (+ 1)
  _ -> modifyTVar' (count s) (subtract 1)

-- A call that is costly to follow for its result does not keep its caller from being checked.
costly :: Int -> IO Int
costly n = pure $! sixteen (sixteen (sixteen (sixteen (sixteen abs)))) n
  where sixteen f = twice (twice (twice (twice f))) :: Int -> Int
        twice f x = f $! f x

afterCostly :: Stock -> Int -> IO ()
afterCostly s n = do
  m <- costly n
  atomically (writeTVar (count s) (abs m))  -- expect: proved
