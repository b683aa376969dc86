module GHC.Show (ShowS, Show(..), intToDigit, shows, showChar, showString, showParen) where

import Model.Base
import Model.Char
import Model.Text
