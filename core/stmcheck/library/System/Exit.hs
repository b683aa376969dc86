module System.Exit (ExitCode(..), exitWith, exitSuccess, exitFailure, die) where

import Model.System
