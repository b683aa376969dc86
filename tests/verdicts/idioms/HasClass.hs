-- The record comes from a class whose instance is for the callers to choose.
module HasClass (HasPool (..), Pool, borrow, grab, fromTwo) where

import Control.Concurrent.STM
import Control.Monad.Reader

newtype Pool = Pool {free :: TVar Int}

{- STM invariant Pool{free} | free >= 0 -}

class HasPool r where
  pool :: r -> Pool

borrow, grab :: (MonadReader r m, HasPool r, MonadIO m) => m ()
borrow = do
  one <- asks (free . pool)
  same <- asks (free . pool)
  liftIO $ atomically $ readTVar one >>= check . (> 0) >> modifyTVar' same pred -- expect: proved
grab = asks (free . pool) >>= \v -> liftIO (atomically (modifyTVar' v pred)) -- expect: violated

-- expect fromTwo: not-proved
fromTwo :: HasPool r => r -> r -> IO ()
fromTwo a b = atomically $ readTVar (free (pool a)) >>= check . (> 0) >> modifyTVar' (free (pool b)) pred
