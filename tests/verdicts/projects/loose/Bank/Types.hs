module Bank.Types where

import Control.Concurrent.STM

newtype Account = Account {balance :: TVar Int}

{- STM invariant Account b | b >= 0 -}
