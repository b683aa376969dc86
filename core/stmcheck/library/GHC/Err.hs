module GHC.Err (error, errorWithoutStackTrace, undefined) where

import Model.Base
