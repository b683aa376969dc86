module Control.Concurrent.QSem (QSem, newQSem, waitQSem, signalQSem) where

import Model.Concurrent
