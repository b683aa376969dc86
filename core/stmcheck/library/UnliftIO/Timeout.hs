module UnliftIO.Timeout (timeout) where

import Model.LiftedConcurrent
