module System.Random
  ( Random(randomR, random), RandomGen, StdGen, randomRIO, randomIO, newStdGen, getStdGen, mkStdGen
  ) where

import Model.Random
