module StmContainers.Set (Set, new, newIO, null, size, lookup, insert, delete, reset) where

import Model.StmSet
