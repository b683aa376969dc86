module System.Timeout (timeout) where

import Model.Concurrent
