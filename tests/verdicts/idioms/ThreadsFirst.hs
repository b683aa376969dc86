-- Threads and loops that use a variable before its record is made.
module ThreadsFirst where

import Control.Concurrent
import Control.Concurrent.Async
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Data.IORef

data Tank = Tank {size :: Int, level :: TVar Int, spare :: TVar Int}

{- STM invariant Tank{size, level, spare} | level >= 0 && spare >= 0 && level + spare <= size -}

drain :: TVar Int -> IO ()
drain v = forever $ atomically $ modifyTVar' v (\n -> max 0 (n - 1)) -- expect: proved

leak :: TVar Int -> IO ()
leak v = forever $ atomically $ modifyTVar' v pred -- expect: violated

-- expect sound: proved
sound :: IO Tank
sound = do
  a <- newTVarIO 5
  replicateM_ 7 (forkIO (drain a))
  _ <- async (drain a)
  b <- newTVarIO 9
  atomically (writeTVar b 2)
  putStrLn "ready"
  pure (Tank 7 a b)

leaking :: IO Tank
leaking = do
  a <- newTVarIO 5
  _ <- forkIO (leak a)
  putStrLn "ready"
  Tank 7 a <$> newTVarIO 0 -- expect: unknown

-- The thread knows the size, which is read after it has been checked.
-- expect refilling: proved
refilling :: Int -> IO Tank
refilling n = do
  when (n < 0) (fail "negative")
  a <- newTVarIO n
  b <- newTVarIO 0
  _ <- forkIO $ forever $ atomically $ readTVar b >>= \s -> writeTVar a (n - s)
  pure (Tank n a b)

-- Each step keeps the invariant, in this thread too.
-- expect counted: proved
counted :: [Int] -> IO Tank
counted xs = do
  a <- newTVarIO 9
  forM_ xs $ \x -> atomically (modifyTVar' a (max 0 . subtract (abs x)))
  Tank 9 a <$> newTVarIO 0

-- The variable is put right before the record is made, so neither is a violation.
settled :: IO Tank
settled = do
  a <- newTVarIO (-1)
  done <- newEmptyMVar
  _ <- forkIO $ do
    atomically (writeTVar a (-2))
    atomically (writeTVar a 0)
    putMVar done ()
  takeMVar done
  Tank 0 a <$> newTVarIO 0 -- expect: unknown

joined :: IO Tank
joined = do
  a <- newTVarIO 0
  concurrently_ (atomically (modifyTVar' a pred)) (pure ())
  atomically (writeTVar a 0)
  Tank 0 a <$> newTVarIO 0 -- expect: unknown

spoiltLater :: IO Tank
spoiltLater = do
  a <- newTVarIO 1
  _ <- forkIO (drain a)
  atomically (writeTVar a (-1))
  Tank 1 a <$> newTVarIO 0 -- expect: unknown

spoiltOnOnePath :: Bool -> IO Tank
spoiltOnOnePath b = do
  a <- newTVarIO 1
  if b then atomically (writeTVar a 2) else void (forkIO (drain a))
  Tank 1 a <$> newTVarIO 0 -- expect: violated

spoiltBeforeAnException :: IO () -> IO Tank
spoiltBeforeAnException act = do
  a <- newTVarIO 1
  (atomically (writeTVar a 2) >> act >> atomically (writeTVar a 1) >> void (forkIO (drain a)))
    `catch` \(SomeException _) -> pure ()
  Tank 1 a <$> newTVarIO 0 -- expect: unknown

movedAcross :: IO Tank
movedAcross = do
  a <- newTVarIO 0
  b <- newTVarIO 1
  _ <- forkIO (drain a)
  atomically (swapTVar b 0 >>= writeTVar a . (+ 1))
  pure (Tank 1 a b) -- expect: unknown

keptElsewhere :: IORef [TVar Int] -> IO Tank
keptElsewhere ref = do
  a <- newTVarIO 1
  _ <- forkIO (drain a >> pure ())
  modifyIORef ref (a :) -- expect: unknown
  Tank 1 a <$> newTVarIO 0 -- expect: unknown

madeInALoop :: [Int] -> (Tank -> IO ()) -> IO ()
madeInALoop sizes use = do
  a <- newTVarIO 0
  _ <- forkIO (drain a)
  forM_ sizes $ \n -> newTVarIO 0 >>= use . Tank (abs n) a -- expect: unknown

{- STM invariant in pair | low <= high -}
pair :: IO ()
pair = do
  low <- newTVarIO (0 :: Int)
  _ <- forkIO $ forever $ atomically $ modifyTVar' low succ -- expect: violated
  high <- newTVarIO (5 :: Int) -- expect: unknown
  atomically (modifyTVar' high succ) -- expect: proved
