module Registry (Registry, new, enter, leave, tag) where

import Acme (Path)
import Control.Concurrent.STM
import Control.Monad.Base
import Data.Maybe (isNothing)
import qualified Data.Set as Set
import Prelude
import qualified StmContainers.Map as Shared

data Registry = Registry {names :: Shared.Map Int String, count :: TVar Int, tags :: TVar (Set.Set Path, Int)}
{- STM invariant Registry{count, tags} | count >= 0 && snd tags >= 0 -}

new :: MonadBase IO m => m Registry
new = Registry <$> liftBase Shared.newIO <*> liftBase (newTVarIO 0) <*> liftBase (newTVarIO (Set.empty, 0)) -- expect: proved

enter, leave :: Registry -> Int -> IO ()
enter registry key = atomically $ do -- expect: proved
  found <- Shared.lookup key (names registry)
  Shared.insert "new" key (names registry)
  modifyTVar' (count registry) (+ fromEnum (isNothing found))
leave registry key = atomically $ do -- expect: violated invariant-broken
  Shared.delete key (names registry)
  modifyTVar' (count registry) pred

-- The elements' type is out of reach.
tag :: Registry -> [Path] -> IO ()
tag registry paths = atomically $ modifyTVar' (tags registry) (\(known, n) -> (known <> Set.fromList paths, n + 1)) -- expect: proved
