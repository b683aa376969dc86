-- The set of stm-containers, as one variable.
module Model.StmSet where

import Model.Base
import Model.Data (isJust)
import Model.Prim
import qualified Model.StmMap as Map

newtype Set a = Set (Map.Map a ())

new :: STM (Set a)
new = fmap Set Map.new

newIO :: IO (Set a)
newIO = fmap Set Map.newIO

null :: Set a -> STM Bool
null (Set entries) = Map.null entries

size :: Set a -> STM Int
size (Set entries) = Map.size entries

lookup :: Eq a => a -> Set a -> STM Bool
lookup item (Set entries) = fmap isJust (Map.lookup item entries)

insert, delete :: Eq a => a -> Set a -> STM ()
insert item (Set entries) = Map.insert () item entries
delete item (Set entries) = Map.delete item entries

reset :: Set a -> STM ()
reset (Set entries) = Map.reset entries
