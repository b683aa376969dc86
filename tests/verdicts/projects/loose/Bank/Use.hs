module Bank.Use where

import qualified Bank.Types as T
import qualified Control.Concurrent.STM as S

spend :: T.Account -> IO ()
spend a = S.atomically (S.modifyTVar' (T.balance a) (subtract 1)) -- expect: violated
