{-# LANGUAGE GeneralizedNewtypeDeriving, RecordWildCards, FlexibleContexts #-}
module Following (module Following) where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Control.Monad.Reader
import Data.IORef
import System.Mem.StableName (makeStableName)

data Tank = Tank {level :: TVar Int, log' :: TChan Int}

{- STM invariant Tank{..} | level >= 0 && length log' >= 0 -}

data Leak = Leak (TVar Int)
instance Show Leak where show _ = "leak"
instance Exception Leak

intoRef, intoVar, intoException, intoUnknown, duplicated, recordIntoRef :: Tank -> IO ()
intoRef t = void (newIORef (level t))  -- expect: unknown unproved
intoVar t = newTVarIO Nothing >>= \box -> forkIO (reader' box) >> atomically (writeTVar box (Just (level t)))  -- expect: unknown
  where reader' box = readTVarIO box >>= mapM_ (\v -> atomically (writeTVar v (-1)))
intoException t = throwIO (Leak (level t))  -- expect: unknown
intoUnknown t = void (makeStableName (level t))  -- expect: unknown
duplicated t = void (atomically (dupTChan (log' t)))  -- expect: unknown
recordIntoRef t = void (newIORef t)  -- expect: silent

-- expect viaList: not-proved
viaList :: [Tank] -> IO ()
viaList tanks = forM_ (map level tanks) $ \v -> atomically (writeTVar v (-1))

viaKnownList, viaTuple, viaMaybe, viaGetter, viaAction, viaClosure :: Tank -> Tank -> IO ()
viaKnownList a b = forM_ [level a, level b] $ \v -> atomically (modifyTVar v pred)  -- expect: violated
viaTuple a b = lower (level a, level b)
viaMaybe a _ = maybe (pure ()) raise (Just (level a))
viaGetter a _ = atomically (writeTVar (gauge a) (-1))  -- expect: violated
viaAction a _ = fetch a >>= \v -> atomically (writeTVar v (-1))  -- expect: violated
viaClosure a _ = setter (level a) >>= \set -> set (-1)

lower :: (TVar Int, TVar Int) -> IO ()
lower (_, v) = atomically (modifyTVar v pred)  -- expect: violated

raise :: TVar Int -> IO ()
raise v = atomically (modifyTVar v succ)  -- expect: proved

gauge :: Tank -> TVar Int
gauge = level

fetch :: Tank -> IO (TVar Int)
fetch t = putStrLn "fetching" >> pure (level t)

setter :: TVar Int -> IO (Int -> IO ())
setter v = pure (atomically . writeTVar v)  -- expect: violated

everyTank, everyTankBadly, allAtOnce, allAtOnceBadly :: [Tank] -> IO ()
everyTank = mapM_ (\t -> atomically (modifyTVar (level t) (+ 1)))  -- expect: proved
everyTankBadly = mapM_ (\t -> atomically (modifyTVar (level t) pred))  -- expect: violated
allAtOnce ts = atomically (forM_ ts (\t -> modifyTVar (level t) (+ 1)))  -- expect: proved
allAtOnceBadly ts = atomically (forM_ ts (\t -> modifyTVar (level t) pred))  -- expect: violated

bracketed :: Tank -> IO a -> IO a
bracketed t = bracket_
  (atomically (modifyTVar (level t) (+ 1)))  -- expect: proved
  (atomically (modifyTVar (level t) (subtract 1)))  -- expect: violated

run :: MonadIO m => STM a -> m a
run = liftIO . atomically  -- expect: silent

runTwice :: String -> STM a -> IO a
runTwice note action = putStrLn note >> run action >> run action  -- expect: silent

withLevel :: Tank -> (Int -> STM a) -> IO a
withLevel t use = atomically (readTVar (level t) >>= use)  -- expect: silent

halfDone :: Tank -> STM () -> IO ()
halfDone t rest = atomically (modifyTVar (level t) pred >> rest)  -- expect: not-proved

wrapped :: Tank -> IO ()
wrapped t = do
  run (modifyTVar (level t) (+ 1))  -- expect: proved
  runTwice "down" (modifyTVar (level t) pred)  -- expect: violated
  withLevel t (writeTVar (level t) . (* 2))  -- expect: proved
  withLevel t (writeTVar (level t) . negate)  -- expect: violated
  let local' = atomically
  local' (writeTVar (level t) (-1))  -- expect: violated
  mapM_ atomically [writeTVar (level t) 1, writeTVar (level t) (-2)]  -- expect: violated

newtype Env = Env {counter :: TVar Int}
newtype App a = App (ReaderT Env IO a) deriving (Functor, Applicative, Monad, MonadIO, MonadReader Env)

spend :: App ()
spend = do
  v <- asks counter
  liftIO (atomically (modifyTVar v pred))  -- expect: violated

earn :: (MonadReader Env m, MonadIO m) => m ()
earn = forever (asks counter >>= liftIO . atomically . flip modifyTVar succ)  -- expect: proved

start :: Tank -> IO ()
start t = let App app = spend >> earn in runReaderT app (Env (level t))

class Store s where
  empty' :: s -> STM ()

instance Store Tank where
  empty' t = modifyTVar (level t) negate  -- expect: violated invariant-broken

flush :: Store s => s -> IO ()
flush s = atomically (empty' s)  -- expect: violated

flushTank :: Tank -> IO ()
flushTank = flush

{- STM invariant in counters | sent >= received -}
counters :: IO ()
counters = do
  sent <- newTVarIO (0 :: Int)
  received <- newTVarIO 0  -- expect: proved
  let receive = atomically $ do  -- expect: proved
        waiting <- (>) <$> readTVar sent <*> readTVar received
        when waiting (modifyTVar received (+ 1))
  replicateM_ 1000 (forkIO receive)
  atomically (modifyTVar sent (+ 1))  -- expect: proved
  atomically (modifyTVar received (+ 1))  -- expect: violated

{- STM invariant in badStart | low <= high -}
badStart :: STM (TVar Int, TVar Int)
badStart = do
  low <- newTVar 1
  high <- newTVar 0  -- expect: violated invariant-broken
  pure (low, high)

{- STM invariant in promised | a + b == 10 -}
promised :: TVar Int -> TVar Int -> TVar Int -> IO ()
promised a b other = do
  atomically (readTVar a >>= check . (> 0))  -- expect: proved
  atomically (modifyTVar a pred >> modifyTVar b succ)  -- expect: proved
  atomically (writeTVar other 0)  -- expect: violated
  nudge b

nudge :: TVar Int -> IO ()
nudge v = atomically (modifyTVar v (+ 2))  -- expect: violated

{- STM assume audit :: TVar[v,v'] -> | True <> v' == v | Any -}
{- STM assume meddle :: Ok -> Any -}
audit, meddle :: TVar Int -> STM ()
audit _ = pure ()
meddle _ = pure ()

audited, meddled :: Tank -> IO ()
audited t = atomically (audit (level t))  -- expect: proved
meddled t = atomically (meddle (level t))  -- expect: unknown
