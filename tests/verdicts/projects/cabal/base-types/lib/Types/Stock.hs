module Types.Stock (Stock (..), Order (.., Dozen), module Types.Operators) where

import Control.Concurrent.STM
import Types.Operators hiding (floorOf)

data Stock = Stock {level :: TVar Int, reserved :: TVar Int}

newtype Order = Order Int

pattern Dozen :: Order
pattern Dozen = Order 12
