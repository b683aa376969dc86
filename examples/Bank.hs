-- Accounts that may be overdrawn, but only as far as their limit.
--
-- The invariant is about every `Account`. Two functions break it: `chargeFee` does not look at
-- the limit, and `cancelOverdraft` does not look at the balance. The others are proved.
module Bank (Account, openAccount, transfer, chargeFee, cancelOverdraft) where

import Control.Concurrent.STM

data Account = Account {balance :: TVar Int, limit :: TVar Int}

{- STM invariant Account{balance, limit} | limit >= 0 && balance + limit >= 0 -}

openAccount :: Int -> IO Account
openAccount overdraft = Account <$> newTVarIO 0 <*> newTVarIO (max 0 overdraft)

-- Waits until the money is there. It is correct even if `from` and `to` are the same account.
transfer :: Account -> Account -> Int -> IO ()
transfer from to amount
  | amount <= 0 = return ()
  | otherwise = atomically $ do
      funds <- readTVar (balance from)
      overdraft <- readTVar (limit from)
      check (amount <= funds + overdraft)
      writeTVar (balance from) (funds - amount)
      modifyTVar' (balance to) (+ amount)

chargeFee :: Account -> IO ()
chargeFee account = atomically $ modifyTVar' (balance account) (subtract 5)

cancelOverdraft :: Account -> IO ()
cancelOverdraft account = atomically $ writeTVar (limit account) 0
