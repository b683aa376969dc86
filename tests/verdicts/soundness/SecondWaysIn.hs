-- A guarded variable that can also be had by another route.
module SecondWaysIn (nested, behind, again, shrink) where

import Control.Concurrent.STM
import Data.IORef

data Inner = Inner { p :: TVar Int, q :: TVar Int }
data Outer = Outer { inner :: Inner }
{- STM invariant Outer{inner} | p inner >= 0 -}

nested :: IO Outer
nested = newTVarIO 0 >>= \x -> return (Outer (Inner x x)) -- expect: not-proved

data Cursor = Cursor { n :: TVar Int, current :: TVar (TVar Int) }
{- STM invariant Cursor{n} | n >= 0 -}

spoil :: Cursor -> IO ()
spoil c = atomically (readTVar (current c) >>= \x -> writeTVar x (-1)) -- expect: violated

behind :: IO ()
behind = do
  x <- newTVarIO 0
  y <- newTVarIO x
  spoil (Cursor x y)

data Bounded' = Bounded' { used :: TVar Int, most :: Int }
{- STM invariant Bounded'{used, most} | used <= most -}

again :: IO (IORef (Int -> Bounded'))
again = newTVarIO 0 >>= \x -> newIORef (\k -> Bounded' x (abs k)) -- expect: unknown

data Config = Config { limit :: Int, logs :: TVar String }
data Pool = Pool { size :: TVar Int, config :: Config }
{- STM invariant Pool{size, config} | size <= limit config -}

shrink :: Pool -> Pool
shrink pool = pool { config = (config pool) { limit = 0 } } -- expect: violated
