module PureThrow (Till, refuse, caught, either', stored, build) where

import Control.Concurrent.STM
import Control.Exception

data Till = Till { cash :: TVar Int }
{- STM invariant Till{cash} | cash >= 0 -}

data Shut = Shut deriving Show
data Broke = Broke deriving Show
instance Exception Shut
instance Exception Broke

refuse, caught, either', stored :: Till -> Int -> IO ()
refuse t n = atomically $ -- expect: proved
  modifyTVar' (cash t) (\c -> if c < n then throw Broke else c - n)

caught t n = atomically $ -- expect: violated invariant-broken
  (if n < 0 then throw Shut else pure ()) `catchSTM` \Shut -> writeTVar (cash t) n

-- GHC may raise either exception.
either' t _ = atomically $ -- expect: not-proved
  (writeTVar (cash t) $! throw Shut + throw Broke) `catchSTM` \Broke -> writeTVar (cash t) (-1)

stored t _ = atomically (writeTVar (cash t) (throw Shut)) -- expect: violated may-crash

newtype Amount = Amount Int deriving Show
{- STM invariant Amount k | k >= 0 -}

newtype Refused = Refused Amount deriving Show
instance Exception Refused

build :: Int -> IO ()
build n = atomically (throw (Refused (Amount n))) -- expect: violated invariant-broken
