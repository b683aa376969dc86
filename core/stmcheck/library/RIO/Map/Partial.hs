module RIO.Map.Partial ((!), findMin, findMax, deleteFindMin, deleteFindMax, elemAt) where

import Model.Map
