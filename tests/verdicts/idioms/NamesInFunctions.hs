module NamesInFunctions where

import Control.Concurrent.STM

-- The parameter is a number, and the variable is made from it.
{- STM invariant in fromCount | count >= 0 -}
fromCount :: Int -> IO ()
fromCount count = do
  count <- newTVarIO (abs count) -- expect: proved
  atomically (modifyTVar' count pred) -- expect: violated

fresh :: Int -> IO (TVar Int)
fresh = atomically . newTVar

-- The helper looks a variable up under the same name, at a lesser depth.
{- STM invariant in throughACall | level >= 0 -}
throughACall :: IO (TVar Int) -> Bool -> IO ()
throughACall other go = if go then act else pure ()
  where
    level = ()
    act = do
      level <- fresh 1
      atomically (modifyTVar' level (subtract 2)) -- expect: violated

-- `length` and `old` are locals here, and functions in the invariant.
{- STM invariant in hidden | length items == size && size >= old size -}
hidden :: IO ()
hidden = do
  let length = 3 :: Int
      old = "unused"
  items <- newTVarIO (replicate length old)
  size <- newTVarIO length -- expect: proved
  atomically (modifyTVar' items ("a" :) >> modifyTVar' size succ) -- expect: proved
  atomically (modifyTVar' size succ) -- expect: violated

{- STM invariant in bothSenses | sum prices == sum -}
bothSenses :: IO ()
bothSenses = do
  prices <- newTVarIO ([] :: [Int])
  sum <- newTVarIO (0 :: Int) -- expect: proved
  atomically (modifyTVar' prices (3 :) >> modifyTVar' sum (+ 3)) -- expect: proved
  atomically (modifyTVar' prices (3 :)) -- expect: violated

-- A local function is still the one that is meant.
{- STM invariant in ownFunction | even n -}
ownFunction :: IO ()
ownFunction = do
  let even x = x > 0
  n <- newTVarIO (1 :: Int) -- expect: proved
  atomically (modifyTVar' n succ) -- expect: proved

{- STM invariant in twice | n >= 0 -} -- expect: warns annotation
twice :: Bool -> IO ()
twice b = if b then do { n <- fresh 0; readTVarIO n >>= print } else do { n <- fresh 1; readTVarIO n >>= print }

-- The same variable comes under the invariant at each call.
{- STM invariant in raise | level >= 0 -}
raise :: TVar Int -> IO ()
raise level = atomically (modifyTVar' level succ) -- expect raise: proved

raiseTwice :: IO ()
raiseTwice = newTVarIO 0 >>= \v -> raise v >> raise v

{- STM invariant in dial | notch >= 0 -}
{- STM invariant in dial | notch <= 5 -}
dial :: IO ()
dial = do
  notch <- newTVarIO (3 :: Int) -- expect: proved
  atomically (modifyTVar' notch (5 -)) -- expect: proved

{- STM invariant in overturned | notch >= 0 -}
{- STM invariant in overturned | notch <= 5 -}
overturned :: IO ()
overturned = do
  notch <- newTVarIO (9 :: Int) -- expect: violated
  atomically (modifyTVar' notch succ) -- expect: violated
