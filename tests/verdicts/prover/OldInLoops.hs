module OldInLoops (module OldInLoops) where

import Control.Concurrent.STM
import Control.Monad
import qualified Data.Map as Map

newtype Meter = Meter {reading :: TVar Int}

{- STM invariant Meter{reading} | reading >= old reading -}

tickAll, untickAll, tickTwice, walk, resetLast, dipAndRise :: [Meter] -> IO ()
tickAll ms = atomically $ forM_ ms $ \m -> modifyTVar' (reading m) (+ 1)  -- expect: proved
untickAll ms = atomically $ forM_ ms $ \m -> modifyTVar' (reading m) (subtract 1)  -- expect: violated
tickTwice ms = atomically $ replicateM_ 2 (mapM_ (\m -> modifyTVar' (reading m) succ) ms)  -- expect: proved
walk = atomically . go  -- expect: proved
  where go [] = pure ()
        go (m : ms) = go ms >> modifyTVar' (reading m) (max 10)
resetLast = atomically . go  -- expect: violated
  where go [] = pure ()
        go [m] = writeTVar (reading m) 0
        go (_ : ms) = go ms
dipAndRise ms = atomically $ forM_ ms $ \m -> do  -- expect: proved
  modifyTVar' (reading m) (subtract 1)
  modifyTVar' (reading m) (+ 2)

addEach :: Meter -> [Int] -> IO ()
addEach m ns = atomically $ forM_ ns $ \n -> modifyTVar' (reading m) (+ abs n)  -- expect: proved

-- What the loop has added to a meter is not known, and may be nothing.
takeBack :: Meter -> [Meter] -> IO ()
takeBack one ms = atomically $ do  -- expect: violated
  forM_ ms $ \m -> modifyTVar' (reading m) (+ 1)
  modifyTVar' (reading one) (subtract 1)

-- Each round keeps this, and two rounds on one dial do not.
newtype Dial = Dial {notch :: TVar Int}

{- STM invariant Dial{notch} | notch == old notch || notch == old notch + 1 -}

turnAll :: [Dial] -> IO ()
turnAll ds = atomically $ forM_ ds $ \d -> modifyTVar' (notch d) (+ 1)  -- expect: violated

turnOften :: Dial -> Int -> IO ()
turnOften d n = atomically $ replicateM_ n (modifyTVar' (notch d) (+ 1))  -- expect: violated

-- No state after a loop may be taken to show that the one before it was good.
newtype Fuse = Fuse {load :: TVar Int}

{- STM invariant Fuse{load} | old load > 0 || load > old load -}

touchAll :: [Fuse] -> IO ()
touchAll fs = atomically $ forM_ fs $ \f -> modifyTVar' (load f) id  -- expect: violated

-- A loop leaves alone what it does not write, even while that is out of order.
data Panel = Panel {meters :: TVar (Map.Map Int Meter), fitted :: TVar Int, edition :: TVar Int}

{- STM invariant Panel{meters, fitted, edition} | fitted == Map.size meters && edition > old edition -}

stripPanel, stripPanelBadly :: Panel -> IO ()
stripPanel p = atomically $ do  -- expect: proved
  ms <- swapTVar (meters p) Map.empty
  forM_ ms $ \m -> modifyTVar' (reading m) (+ 1)
  writeTVar (fitted p) 0
  modifyTVar' (edition p) (+ 1)
stripPanelBadly p = atomically $ do  -- expect: violated
  ms <- swapTVar (meters p) Map.empty
  forM_ ms $ \m -> modifyTVar' (reading m) (+ 1)
  modifyTVar' (edition p) (+ 1)

-- Nor is anything kept of a variable that it may write.
copyAfter :: Meter -> TVar Int -> [TVar Int] -> IO ()
copyAfter m step vs = atomically $ do  -- expect: violated
  writeTVar step 1
  forM_ vs $ \v -> writeTVar v (-1)
  readTVar step >>= \n -> modifyTVar' (reading m) (+ n)
