module Control.Concurrent.STM.TMChan
  ( TMChan, newTMChan, newTMChanIO, readTMChan, peekTMChan, tryReadTMChan, tryPeekTMChan
  , writeTMChan, unGetTMChan, closeTMChan, isClosedTMChan, isEmptyTMChan
  ) where

import Model.Closable
