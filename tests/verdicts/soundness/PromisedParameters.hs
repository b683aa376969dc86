-- An invariant on a function's parameters binds what it calls, wherever the names are bound.
module PromisedParameters (wrapped, handing, naming, run) where

import Control.Concurrent.STM
import System.IO.Unsafe

data Env = Env { count :: TVar Int }

logged :: IO () -> IO ()
logged action = putStrLn "go" >> action

{- STM invariant in wrapped | x >= 0 -}
wrapped :: Env -> IO ()
wrapped env = logged $ do
  let x = count env
  atomically (modifyTVar x (subtract 1)) -- expect: violated

{- STM invariant in handing | x <= 5 -}
handing :: Env -> IO ()
handing env@(Env x) = atomically (modifyTVar x (min 5 . succ)) >> raise env

raise :: Env -> IO ()
raise env = atomically (modifyTVar (count env) (+ 10)) -- expect: violated

global :: TVar Int
global = unsafePerformIO (newTVarIO 0)
{-# NOINLINE global #-}

reset :: IO ()
reset = atomically (writeTVar global (-1)) -- expect: violated

{- STM invariant in naming | x >= 0 -}
naming :: TVar Int -> IO ()
naming x = atomically (modifyTVar x (+ 1)) >> reset

{- STM invariant in private | x <= 5 -}
private :: TVar Int -> STM ()
private x = writeTVar x 10 -- expect: violated

run :: Env -> IO ()
run env = atomically (private (count env))
