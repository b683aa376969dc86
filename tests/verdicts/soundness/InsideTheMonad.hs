{-# LANGUAGE FlexibleContexts, GeneralizedNewtypeDeriving #-}
-- Variables that travel in the state or the environment of a monad.
module InsideTheMonad (Gauge, fetched, stated, generic) where

import Control.Concurrent.STM
import Control.Monad.Reader
import Control.Monad.State

data Gauge = Gauge { level :: TVar Int }
{- STM invariant Gauge{level} | level >= 0 -}

newtype App a = App (ReaderT (TVar Int) IO a) deriving (Functor, Applicative, Monad, MonadIO)

class Monad m => MonadLevel m where fetch :: m (TVar Int)
instance MonadLevel App where fetch = App ask

lower :: (MonadLevel m, MonadIO m) => m ()
lower = fetch >>= \v -> liftIO (atomically (writeTVar v (-1))) -- expect: violated

fetched :: Int -> Gauge -> IO ()
fetched depth g | depth > 0 = fetched (depth - 1) g
fetched _ g = case lower of App run -> runReaderT run (level g)

data Job = Job { perform :: IO () }

job, other :: TVar Int -> Job
job v = Job (atomically (writeTVar v (-1))) -- expect: violated
other v = Job (atomically (writeTVar v (-2))) -- expect: violated

keep :: MonadState [TVar Int] m => TVar Int -> m ()
keep v = put [v]

stated, generic :: Gauge -> IO ()
stated g = execStateT (modify (level g :)) [] >>= mapM_ (perform . job)
generic g = execStateT (keep (level g)) [] >>= mapM_ (perform . other)
