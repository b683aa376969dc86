module Control.Concurrent.Class.MonadSTM.TChan
  ( TChan, newTChan, newTChanIO, readTChan, tryReadTChan, peekTChan, tryPeekTChan, writeTChan
  , unGetTChan, isEmptyTChan, newBroadcastTChan, newBroadcastTChanIO, dupTChan, cloneTChan
  , labelTChan, labelTChanIO
  ) where

import Model.Classes
import Model.LiftedSTM
import Model.STM hiding (newTChanIO, newBroadcastTChanIO)
