{-# LANGUAGE FlexibleInstances, FunctionalDependencies, RankNTypes, TemplateHaskell #-}
module Generated where

import Control.Concurrent.STM
import Control.Lens
import Control.Monad.Reader
import Control.Monad.State
import Data.Map (Map)
import qualified Data.Map as Map

data Stats = Stats {_hits :: Int, _best :: Int, _byUser :: Map String Int}
makeLenses ''Stats

data Env = Env {_stats :: TVar Stats, _open :: TVar Int, _title :: String}
makeClassy ''Env

data App = App {_appEnv :: Env, _appPort :: Int}
makeLensesFor [("_appEnv", "inner")] ''App

instance HasEnv App where env = inner

data Door = Shut | Ajar {_doorGap :: Int} | Wide {_doorGap :: Int, _doorStop :: Bool}
makePrisms ''Door
makeFields ''Door

newtype Hall = Hall {_door :: TVar Door}
$(makeLenses ''Hall)

{- STM invariant Env{_stats} | _stats ^. hits <= _stats ^. best -}
{- STM invariant Env{_open} | _open >= 0 -}
{- STM invariant Hall{_door} | allOf gap (> 0) _door -}

hit, hitOnly, forget, inState, inStateBadly :: Env -> IO ()
hit e = atomically $ modifyTVar' (e ^. stats) (\s -> s & hits +~ 1 & best %~ max (s ^. hits + 1)) -- expect: proved
hitOnly e = atomically $ modifyTVar' (view stats e) (hits +~ 1) -- expect: violated
forget e = atomically $ modifyTVar' (e ^. stats) (byUser . at "x" .~ Nothing) -- expect: proved
inState e = atomically $ modifyTVar' (e ^. stats) $ execState $ do -- expect: proved
  now <- hits <+= 1
  best %= max now
inStateBadly e = atomically $ modifyTVar' (e ^. stats) $ execState (best -= 1) -- expect: violated

-- Through the class, at an instance of the project's.
leave :: (MonadReader r m, HasEnv r, MonadIO m) => m ()
leave = do
  v <- view open
  liftIO (atomically (modifyTVar' v pred)) -- expect: violated

-- Two views of one environment are of one record.
move :: (MonadReader r m, HasEnv r, MonadIO m) => m ()
move = do
  one <- view open
  other <- view (env . open)
  liftIO (atomically (modifyTVar' one pred >> modifyTVar' other succ)) -- expect: proved

serve :: App -> IO ()
serve = runReaderT leave

widen, narrow, prop, shut :: Hall -> IO ()
widen h = atomically $ modifyTVar' (h ^. door) (gap *~ 2) -- expect: proved
narrow h = atomically $ modifyTVar' (h ^. door) (_Ajar -~ 1) -- expect: violated
prop h = atomically $ modifyTVar' (h ^. door) (_Wide . _2 .~ True) -- expect: proved
shut h = atomically $ readTVar (h ^. door) >>= \d -> -- expect: proved
  forM_ (d ^? gap) $ \g -> writeTVar (h ^. door) (Ajar g)

-- To set a field is to construct.
rename :: Env -> Env
rename = title .~ "other" -- expect: proved

replace :: TVar Int -> Env -> Env
replace v = open .~ v -- expect: unknown
