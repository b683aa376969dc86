-- Stands in for Control.Concurrent.STM, and tests the registered invariants at every commit.
module Watch (module Control.Concurrent.STM, atomically, watchState, watchMade, watchCalled, watchMain, announce) where

import Control.Concurrent
import Control.Concurrent.STM hiding (atomically)
import qualified Control.Concurrent.STM as Real
import Control.Exception
import Control.Monad
import qualified Data.ByteString.Char8 as Bytes
import Data.IORef
import Data.List (isPrefixOf)
import Data.Maybe
import GHC.Conc (BlockReason (..), ThreadStatus (..), setUncaughtExceptionHandler, threadStatus)
import GHC.Stack
import System.IO.Unsafe

-- An invariant reads the state before a transaction, and gives the test to make after it.
data Run = Run
  {folder :: FilePath, invariants :: IORef [STM (STM Bool)], fault :: IORef (Maybe String), starved :: IORef Bool}

newRun :: FilePath -> IO Run
newRun home = Run home <$> newIORef [] <*> newIORef Nothing <*> newIORef False

current :: IORef Run
current = unsafePerformIO (newRun "" >>= newIORef)
{-# NOINLINE current #-}

-- An earlier program may have left a thread behind.
isOwn :: Run -> CallStack -> Bool
isOwn run stack = folder run `isPrefixOf` srcLocFile (snd (head (getCallStack stack)))

-- Only the first counts: nothing is claimed about what follows from a broken state.
note :: Run -> String -> CallStack -> IO ()
note run what stack = when (isOwn run stack) $ atomicModifyIORef' (fault run) (\first -> (first `mplus` Just here, ()))
  where
    place = snd (head (getCallStack stack))
    here = unwords [what, srcLocFile place, show (srcLocStartLine place)]

isCrash :: SomeException -> Bool
isCrash e =
  isJust (fromException e :: Maybe ErrorCall)
    || isJust (fromException e :: Maybe ArithException)
    || isJust (fromException e :: Maybe PatternMatchFail)

atomically :: HasCallStack => STM a -> IO a
atomically action = do
  run <- readIORef current
  watched <- readIORef (invariants run)
  let noting e = do
        when (isCrash e) (note run "crash" callStack)
        forM_ (fromException e) (\BlockedIndefinitelyOnSTM -> modifyIORef (starved run) (|| isOwn run callStack))
        throwIO e
  handle noting $ do
    (result, kept) <- Real.atomically $ do
      tests <- sequence watched
      (,) <$> action <*> sequence tests
    unless (and kept) (note run "commit" callStack)
    return result

-- Registers an invariant, as a relation between the state before and the state after.
watchState :: HasCallStack => STM s -> (s -> s -> Bool) -> IO ()
watchState look holds = do
  run <- readIORef current
  first <- Real.atomically look
  unless (holds first first) (note run "construction" callStack)
  modifyIORef (invariants run) (fmap (\before -> holds before <$> look) look :)

demand :: String -> CallStack -> Bool -> a -> a
demand what stack holds value = unsafePerformIO $ do
  unless holds (readIORef current >>= \run -> note run what stack)
  return value

-- A value is tested where it is taken apart, so it does not matter what made it.
watchMade, watchCalled :: HasCallStack => Bool -> a -> a
watchMade = demand "construction" callStack
watchCalled = demand "call" callStack

-- In one piece, since an earlier program may have left a thread that prints.
announce :: String -> IO ()
announce text = Bytes.putStr (Bytes.pack ("\n@" ++ text ++ "\n"))

-- Counting naps, in each of which every other thread may run, does not depend on the machine's load.
watchMain :: FilePath -> IO () -> IO ()
watchMain home program = do
  run <- newRun home
  writeIORef current run
  setUncaughtExceptionHandler (const (return ()))
  done <- newEmptyMVar
  thread <- forkFinally program (putMVar done . either (const "throws") (const "ends"))
  let wait naps blocked
        | blocked > (30 :: Int) = return "deadlocks"
        | naps > (1000 :: Int) = return "loops"
        | otherwise = tryTakeMVar done >>= maybe (nap naps blocked) return
      nap naps blocked = do
        threadDelay (min 10000 (100 * 2 ^ min 7 naps))
        status <- threadStatus thread
        let stuck = status `elem` map ThreadBlocked [BlockedOnSTM, BlockedOnMVar]
        wait (naps + 1) (if stuck then blocked + 1 else 0)
  ending <- wait 0 0
  hungry <- readIORef (starved run)
  first <- readIORef (fault run)
  announce (unwords ("ran" : (if hungry then "deadlocks" else ending) : maybeToList first))
