module Surroundings where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import System.Exit

data Account = Account {balance :: TVar Int, fee :: Int}

{- STM invariant Account{..} | balance >= 0 && fee >= 0 -}

add :: Account -> Int -> STM ()
add a n = modifyTVar' (balance a) (+ n)  -- expect: violated exposed-step

byGuard, byCase, byExit, byError, byWait, wrongBranch, afterJoin, viaLet :: Account -> Int -> IO ()
byGuard a n
  | n < 0 = putStrLn "no"
  | otherwise = atomically (add a n)  -- expect: proved
byCase a n = case compare n 0 of
  GT -> atomically (add a n)  -- expect: proved
  _ -> atomically (add a (negate n))  -- expect: proved
byExit a n = do
  when (n < 0) exitFailure
  atomically (add a n)  -- expect: proved
byError a n = do
  unless (n > 0) (error "negative")
  atomically (add a n)  -- expect: proved
byWait a n = do
  atomically (check (n > 0))
  atomically (add a n)  -- expect: proved
wrongBranch a n = if n > 0 then pure () else atomically (add a n)  -- expect: violated
afterJoin a n = do
  when (n > 0) (putStrLn "positive")
  atomically (add a n)  -- expect: violated
viaLet a n = let m = n * n; go k = atomically (add a k) in go m >> go 3  -- expect: proved

worstCaller :: Account -> IO ()
worstCaller a = go 1 >> go (-1)
  where go k = atomically (add a k)  -- expect: violated

earlierResult, earlierState :: Account -> Account -> IO ()
earlierResult a b = do
  n <- atomically (swapTVar (balance a) 0)
  atomically (add b n)  -- expect: proved
earlierState a _ = do
  atomically (add a 10)
  atomically (add a (-10))  -- expect: violated

fromHelper, fromInput, plainField, afterCatch, inHandler :: Account -> IO ()
fromHelper a = amount >>= atomically . add a  -- expect: proved
  where amount = abs . length <$> getLine
fromInput a = do
  n <- readLn
  atomically (add a n)  -- expect: violated
plainField a = atomically (add a (fee a))  -- expect: proved
afterCatch a = do
  n <- readLn
  when (n < 0) (throwIO Overflow) `catch` \e -> print (e :: ArithException)
  atomically (add a n)  -- expect: violated
inHandler a = getLine `onException` atomically (add a (-1)) >> pure ()  -- expect: violated

eachKnown, eachTested, eachAny, eachInRange :: Account -> [Int] -> IO ()
eachKnown a _ = forM_ [1, 2, 3] (atomically . add a)  -- expect: proved
eachTested a ns = forM_ ns $ \n -> when (n > 0) (atomically (add a n))  -- expect: proved
eachAny a ns = mapM_ (atomically . add a) ns  -- expect: violated
eachInRange a ns = forM_ [1 .. length ns] (atomically . add a)  -- expect: not-violated

countUp, countDown :: Account -> IO ()
countUp a = loop 1
  where loop n = atomically (add a n) >> loop (n + 1)  -- expect: not-violated
countDown a = loop 1
  where loop n = atomically (add a n) >> loop (n - 1)  -- expect: not-proved

threads :: Account -> IO ()
threads a = void . forkIO . forever $ do
  threadDelay 10
  atomically (add a (-1))  -- expect: violated

data Handle = Handle {deposit :: Int -> IO (), empty :: IO ()}

handleFor :: Account -> Handle
handleFor a = Handle
  { deposit = atomically . add a  -- expect: violated
  , empty = atomically (writeTVar (balance a) 0)  -- expect: proved
  }

later :: Account -> Chan (IO ()) -> IO ()
later a jobs = writeChan jobs (atomically (add a (-1)))  -- expect: violated

credit :: Account -> Int -> IO ()
credit a n = atomically (add a (abs n))  -- expect: proved

-- expect crashingArgument: violated precondition
crashingArgument :: Account -> [Int] -> IO ()
crashingArgument a ns = credit a (head ns)

-- expect carefulArgument: silent
carefulArgument :: Account -> [Int] -> IO ()
carefulArgument a ns = unless (null ns) (credit a (head ns))

{- STM contract pay :: Ok -> {n | n >= 0} -> Any -}
pay :: Account -> Int -> IO ()
pay a n = atomically (add a n)  -- expect: proved

payWell, payBadly :: Account -> Int -> IO ()
payWell a n = when (n > 3) (pay a n)  -- expect: proved
payBadly a n = when (n < 3) (pay a n)  -- expect: violated precondition

-- expect current: proved
{- STM contract current :: Ok -> {r | r >= 0} -}
current :: Account -> IO Int
current = readTVarIO . balance

-- expect overdrawn: violated contract-broken
{- STM contract overdrawn :: Ok -> {r | r >= 0} -}
overdrawn :: Account -> IO Int
overdrawn a = subtract 1 <$> atomically (readTVar (balance a))

thirty :: Account -> Int -> IO ()
thirty a n = atomically $ forM_ [1 .. 30] $ \i -> when (n `mod` i == 0) (add a i)  -- expect: proved

-- The condition has nothing to do with the failure, yet a counterexample has to meet it.
asideFrom :: Account -> Int -> IO ()
asideFrom a n = when (n > 41) $ atomically (add a (-1))  -- expect: violated invariant-broken
