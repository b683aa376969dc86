module Unimported (Door, open, slam) where

import Control.Concurrent.STM

data Door = Door {holder :: TVar (Maybe Int), queue :: TVar [Int]}
{- STM invariant Door{holder, queue} | (isNothing holder ==> null queue) && isNothing (find (< 0) queue) -}

open, slam :: Door -> IO ()
open d = atomically $ writeTVar (holder d) Nothing >> writeTVar (queue d) [] -- expect: proved
slam d = atomically $ writeTVar (holder d) Nothing -- expect: violated
