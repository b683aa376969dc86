module Control.Concurrent.STM.TChan
  ( TChan, newTChan, newTChanIO, readTChan, tryReadTChan, peekTChan, tryPeekTChan, writeTChan
  , unGetTChan, isEmptyTChan, newBroadcastTChan, newBroadcastTChanIO, dupTChan, cloneTChan
  ) where

import Model.Prim
import Model.STM
