-- State whose type has no source, and an invariant that uses `isJust` with no import.
module ForeignValues (apply, settle, forget) where

import Acme
import Control.Concurrent.STM

data Store = Store {value :: TVar Value, dirty :: TVar (Maybe Int)}
{- STM invariant Store{value, dirty} | value == old value || isJust dirty -}

edited :: [Key] -> Value -> Value
edited [] v = v
edited (key : keys) v = nested key (edited keys v)

apply :: Store -> [Key] -> IO ()
apply s keys = atomically $ modifyTVar' (value s) (edited keys) >> writeTVar (dirty s) (Just 1) -- expect: proved

settle :: Store -> IO ()
settle s = atomically $ writeTVar (dirty s) Nothing -- expect: proved

forget :: Store -> [Key] -> IO ()
forget s keys = atomically $ modifyTVar' (value s) (edited keys) -- expect: unknown
