module RIO.List.Partial
  ( head, tail, last, init, (!!), scanl1, scanr1, maximum, minimum, foldl1, foldr1, foldl1'
  , maximumBy, minimumBy
  ) where

import Model.List
import Model.MoreList
