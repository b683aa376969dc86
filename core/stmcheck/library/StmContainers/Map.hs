module StmContainers.Map (Map, new, newIO, null, size, lookup, insert, delete, reset) where

import Model.StmMap
