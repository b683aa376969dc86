{-# LANGUAGE NoImplicitPrelude #-}
module InRio (Env, newEnv, enrol, leave, forget) where

import RIO
import qualified RIO.Map as Map

data Env = Env {members :: TVar (Map Text Int), headcount :: TVar Int}
{- STM invariant Env{members, headcount} | headcount == Map.size members -}

headcountL :: SimpleGetter Env (TVar Int)
headcountL = to headcount

newEnv :: MonadIO m => m Env
newEnv = Env <$> newTVarIO mempty <*> newTVarIO 0 -- expect: proved

enrol :: Text -> RIO Env ()
enrol name = do
  env <- ask
  counter <- view headcountL
  atomically $ unlessM (Map.member name <$> readTVar (members env)) $ do -- expect: proved
    modifyTVar' (members env) (Map.insert name 0)
    modifyTVar' counter (+ 1)

leave :: Text -> RIO Env ()
leave name = do
  env <- ask
  atomically $ do -- expect: violated invariant-broken
    modifyTVar' (members env) (Map.delete name)
    modifyTVar' (env ^. headcountL) (subtract 1)

forget :: Env -> IO ()
forget env = atomically $ writeTVar (members env) Map.empty *> writeTVar (headcount env) 0 -- expect: proved
