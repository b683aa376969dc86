module Control.Concurrent.Class.MonadSTM.Strict.TChan
  ( StrictTChan, newTChan, newTChanIO, readTChan, tryReadTChan, peekTChan, tryPeekTChan, writeTChan
  , unGetTChan, isEmptyTChan, newBroadcastTChan, newBroadcastTChanIO, dupTChan, cloneTChan
  , labelTChan, labelTChanIO
  ) where

import Control.Concurrent.Class.MonadSTM.TChan hiding (writeTChan, unGetTChan)
import Model.StrictSTM
