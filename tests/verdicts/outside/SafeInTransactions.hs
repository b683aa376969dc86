-- safe-exceptions treats an exception by whether it is asynchronous.
module SafeInTransactions where

import Control.Concurrent.STM
import Control.Exception (AsyncException (ThreadKilled), asyncExceptionFromException, asyncExceptionToException)
import Control.Exception.Safe
import Control.Monad.State.Strict

data Gauge = Gauge { level :: TVar Int }

{- STM invariant Gauge{level} | level >= 0 -}

data Oops = Oops deriving Show
instance Exception Oops

data Halt = Halt deriving Show
instance Exception Halt where
  toException = asyncExceptionToException
  fromException = asyncExceptionFromException

orSpoil :: Gauge -> STM () -> STM ()
orSpoil g body = body `catchSTM` spoil
  where
    spoil :: SomeException -> STM ()
    spoil _ = writeTVar (level g) (-1)

caught, spoilt, own, tried, wrapped, stacked :: Gauge -> IO ()
caught g = atomically (orSpoil g (throwM Oops `catchAny` \_ -> writeTVar (level g) 0)) -- expect: proved
spoilt g = atomically (throwM Oops `catch` \Oops -> writeTVar (level g) (-1)) -- expect: violated
own g = atomically (orSpoil g (throwSTM Halt `catch` \Halt -> pure ())) -- expect: not-proved
tried g = atomically (orSpoil g (void (tryAny (throwSTM ThreadKilled)))) -- expect: not-proved
wrapped g = atomically (orSpoil g (throwM Halt `catchSTM` \Halt -> pure ())) -- expect: not-proved
stacked g = atomically (orSpoil g (evalStateT inner ())) -- expect: not-proved
  where inner = handleAny (\_ -> pure ()) (lift (throwSTM Halt))
