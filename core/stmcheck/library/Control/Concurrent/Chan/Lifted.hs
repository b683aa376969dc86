module Control.Concurrent.Chan.Lifted
  ( Chan, newChan, readChan, writeChan, dupChan, writeList2Chan
  ) where

import Model.Concurrent (Chan)
import Model.LiftedConcurrent
