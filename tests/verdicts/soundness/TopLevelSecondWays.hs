module TopLevelSecondWays (Gauge, spoil, fresh) where

import Control.Concurrent.STM
import System.IO.Unsafe

pair :: (TVar Int, [TVar Int])
pair = unsafePerformIO (newTVarIO 0 >>= \x -> return (x, [x]))
{-# NOINLINE pair #-}

first :: TVar Int
first = fst pair
{- STM invariant first >= 0 -} -- expect: unknown

spoil :: IO ()
spoil = atomically (mapM_ (\x -> writeTVar x (-1)) (snd pair))

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

-- With its constraint it is a function, which makes a variable at each use.
anew :: Num n => TVar n
anew = unsafePerformIO (newTVarIO 0)
{-# NOINLINE anew #-}

fresh :: Gauge -> IO ()
fresh g = atomically $ do -- expect: unknown
  writeTVar anew (1 :: Int)
  x <- readTVar anew
  writeTVar (level g) (x - 1)
