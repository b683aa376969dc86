module Text.Read (Read(..), ReadS, read, reads, readMaybe, readEither) where

import Model.Text
