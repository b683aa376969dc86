module System.Environment (getArgs, getProgName, getEnv, lookupEnv) where

import Model.System
