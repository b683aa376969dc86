-- The plain data of the network and network-control packages.
module Model.Network where

import Model.Base
import Model.Prim

type HostName = String
type ServiceName = String
type WindowSize = Int

data TxFlow = TxFlow { txfSent :: Int, txfLimit :: Int } deriving Eq

newTxFlow :: WindowSize -> TxFlow
newTxFlow window = TxFlow 0 window

txWindowSize :: TxFlow -> WindowSize
txWindowSize (TxFlow sent limit) = limit - sent
