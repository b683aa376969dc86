-- The map of stm-containers, as one variable. Releases differ in whether they force a value.
module Model.StmMap where

import Model.Base
import Model.HashMap (HashMap)
import qualified Model.HashMap as HashMap
import Model.Prim
import Model.STM

newtype Map k v = Map (TVar (HashMap k v))

new :: STM (Map k v)
new = fmap Map (newTVar HashMap.empty)

newIO :: IO (Map k v)
newIO = fmap Map (newTVarIO HashMap.empty)

null :: Map k v -> STM Bool
null (Map var) = fmap HashMap.null (readTVar var)

size :: Map k v -> STM Int
size (Map var) = fmap HashMap.size (readTVar var)

lookup :: Eq k => k -> Map k v -> STM (Maybe v)
lookup key (Map var) = readTVar var >>= \entries -> return $! HashMap.lookup key entries

insert :: Eq k => v -> k -> Map k v -> STM ()
insert value key (Map var) = primMayForce value (modifyTVar' var (HashMap.insert key value))

delete :: Eq k => k -> Map k v -> STM ()
delete key (Map var) = modifyTVar' var (HashMap.delete key)

reset :: Map k v -> STM ()
reset (Map var) = writeTVar var HashMap.empty
