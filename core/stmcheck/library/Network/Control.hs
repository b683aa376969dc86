module Network.Control (WindowSize, TxFlow(..), newTxFlow, txWindowSize) where

import Model.Network
