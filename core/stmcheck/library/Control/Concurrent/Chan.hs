module Control.Concurrent.Chan
  ( Chan, newChan, readChan, writeChan, dupChan, writeList2Chan
  ) where

import Model.Concurrent
