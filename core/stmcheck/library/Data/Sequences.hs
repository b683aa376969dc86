module Data.Sequences
  ( pack, unpack, fromList, singleton, replicate, replicateM, cons, snoc, uncons, reverse, take
  , drop, filter, takeWhile, dropWhile, splitAt, partition, span, break, delete, catMaybes, find
  ) where

import Model.Classy
import Model.Monomorphic (find)
