module RIO.Partial (succ, pred, toEnum, fromJust, read) where

import Model.Base
import Model.Data
import Model.Text
