-- A function answers for how it calls its arguments, wherever it does.
module MisusedArguments (Gauge, inside, listed, stored, returned, careful, handle) where

import Control.Concurrent.STM
import Control.Monad

{- STM contract inside :: Ok -> ({x | x > 0} -> Ok) -> Any -}
inside :: TVar Int -> (Int -> Int) -> IO ()
inside v k = atomically (writeTVar v $! k 0) -- expect: violated contract-broken

{- STM contract listed :: ({x | x > 0} -> Ok) -> Ok -> Any -}
listed :: (Int -> Int) -> Int -> IO ()
listed k n = forM_ (replicate n (k 0)) print -- expect: not-proved

{- STM contract stored :: Ok -> ({x | x > 0} -> Ok) -> Any -}
stored :: TVar Int -> (Int -> Int) -> STM ()
stored v k = writeTVar v (k 0) -- expect: violated contract-broken

{- STM contract returned :: ({x | x > 0} -> Ok) -> Any -}
returned :: (Int -> Int) -> IO Int
returned k = return (k 0) -- expect: violated contract-broken

{- STM contract careful :: Ok -> ({x | x > 0} -> Ok) -> Any -}
careful :: TVar Int -> (Int -> Int) -> IO ()
careful v k = atomically (readTVar v >>= \n -> when (n > 0) (writeTVar v (k n))) -- expect: proved

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

newtype Handle = Handle [Int -> STM ()]

-- Its contract says nothing of the actions that it gives.
{- STM assume open :: Ok -> Ok -}
open :: Gauge -> Handle
open g = Handle [writeTVar (level g)] -- expect open: unknown

handle :: Gauge -> IO ()
handle g = case open g of Handle sets -> atomically (mapM_ ($ (-1)) (take 1 sets)) -- expect: unknown
