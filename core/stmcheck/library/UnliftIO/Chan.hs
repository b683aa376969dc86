module UnliftIO.Chan (Chan, newChan, readChan, writeChan, dupChan, writeList2Chan) where

import Model.Concurrent (Chan)
import Model.LiftedConcurrent
