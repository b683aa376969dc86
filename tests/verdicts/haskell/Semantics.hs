module Semantics where

import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Data.Char (ord)
import Data.Int (Int8)
import Data.List (foldl')
import Data.Maybe
import System.IO.Unsafe (unsafePerformIO)

level = unsafePerformIO (newTVarIO 0)
{-# NOINLINE level #-}

{- STM invariant level >= 0 -}  -- expect: proved

set :: Int -> STM ()
set = writeTVar level  -- expect: violated exposed-step

data Full = Full deriving Show
data Empty = Empty deriving Show
instance Exception Full
instance Exception Empty

thrown, undone, kept, otherType, anyType, crashCaught, nested :: IO ()
thrown = atomically (set (-1) >> throwSTM Full)  -- expect: proved
undone = atomically ((set (-1) >> throwSTM Full) `catchSTM` \Full -> pure ())  -- expect: proved
kept = atomically (set (-1) >> (throwSTM Full `catchSTM` \Full -> pure ()))  -- expect: violated
otherType = atomically ((set 1 >> throwSTM Full) `catchSTM` \Empty -> set (-1))  -- expect: proved
anyType = atomically (throwSTM Full `catchSTM` \e -> const (set (-1)) (e :: SomeException))  -- expect: violated
crashCaught = atomically ((set 1 >> error "no") `catchSTM` \(ErrorCall _) -> pure ())  -- expect: violated may-crash
nested = atomically (((set (-1) >> retry) `orElse` retry) `orElse` modifyTVar level (+ 1))  -- expect: proved

overwritten, stored, forced, inResult, blocked, lazyPattern :: Int -> IO ()
overwritten _ = atomically (set undefined >> set 1)  -- expect: proved
stored n = atomically (set (10 `div` abs n))  -- expect: violated may-crash
forced n = atomically ((set $! 10 `div` n) >> set 1)  -- expect: violated may-crash
inResult _ = void (atomically (set 1 >> pure undefined))  -- expect: proved
blocked n = atomically (check (n > 0) >> set (10 `div` n))  -- expect: proved
lazyPattern n = atomically (let Just m = Nothing in set (if n > 0 then n else const 0 m))  -- expect: proved

rounding, truncating, wrapping, letters :: Int -> IO ()
rounding n = atomically (set (negate (n `mod` (-4))))  -- expect: proved
truncating n = atomically (set (n `rem` 4))  -- expect: violated
wrapping n = atomically (set (fromIntegral (abs (fromIntegral n :: Int8))))  -- expect: violated
letters _ = getChar >>= atomically . set . ord  -- expect: proved

spin :: Int -> Int
spin x = spin x + 1

neverCommits, storesLoop, infinite :: Int -> IO ()
neverCommits n = atomically (spin n `seq` set (-1))  -- expect: not-violated
storesLoop n = atomically (set (spin n))  -- expect: unknown
infinite n = atomically (case repeat n of { x : _ -> set x; [] -> pure () })  -- expect: not-proved

data Colour = Red | Green | Blue deriving (Eq, Ord, Enum, Bounded)

byColour, nextColour :: Colour -> IO ()
byColour c = atomically (set (fromEnum c))  -- expect: proved
nextColour c = atomically (set (fromEnum (succ c)))  -- expect: violated may-crash

known, summed, folded, searched :: [Int] -> IO ()
known _ = atomically (set (sum [x * x | x <- [-2 .. 2], odd x]))  -- expect: proved
summed xs = atomically (set (sum xs))  -- expect: violated
folded xs = atomically (set (foldl' (-) 5 xs))  -- expect: violated
searched xs = atomically (set (maybe 0 abs (listToMaybe xs)))  -- expect: proved

byName :: String -> IO ()
byName name = atomically (set (if name == "root" then -1 else 1))  -- expect: violated

parsed, shown :: String -> IO ()
parsed text = atomically (set (abs (read text)))  -- expect: not-proved
shown text = atomically (set (if null (show text) then 0 else 1))  -- expect: proved

loops :: [Int] -> IO ()
loops xs = atomically (mapM_ set xs)  -- expect: violated

data Rose = Rose Int [Rose]

weight :: Rose -> Int
weight (Rose n children) = n + sum (map weight children)

weighed, absolute :: Rose -> IO ()
weighed r = atomically (set (weight r))  -- expect: violated
absolute r = atomically (set (abs (weight r)))  -- expect: proved

data Tree = Leaf | Node Tree Int Tree deriving (Eq, Ord)

compared :: Tree -> Tree -> IO ()
compared a b = atomically (set (if a < b && b < a then -1 else 0))  -- expect: proved

data Box a = Box a
data Liar a = Liar a

instance Foldable Box where
  foldr f z (Box x) = f x z

instance Foldable Liar where
  foldr f z (Liar x) = f x z
  length = const (-1)

boxed, lied :: Int -> IO ()
boxed n = atomically (set (length (Box n)))  -- expect: proved
lied n = atomically (set (length (Liar n)))  -- expect: not-proved

-- An endless value in a variable that is not guarded does not stand in the way of the report.
loopAside :: TVar Int -> Int -> IO ()
loopAside v n = atomically (writeTVar v (spin n) >> set n)  -- expect: violated invariant-broken
