module Control.Concurrent.STM.TArray (TArray) where

import Model.TArray
