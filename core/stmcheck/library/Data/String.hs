module Data.String (String, IsString(..), lines, words, unlines, unwords) where

import Model.Base
import Model.List
