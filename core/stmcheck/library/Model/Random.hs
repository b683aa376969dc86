-- System.Random. A number that is drawn in IO is any number within its bounds.
module Model.Random where

import Model.Base
import Model.Number
import Model.Prim

data StdGen

class RandomGen g

class Random a where
  randomR :: RandomGen g => (a, a) -> g -> (a, g)
  random :: RandomGen g => g -> (a, g)
  -- Hidden. Whether `randomR` may give this value.
  mayBeDrawn :: (a, a) -> a -> Bool
  mayBeDrawn _ _ = True

instance Random Int where mayBeDrawn = isBetween
instance Random Integer where mayBeDrawn = isBetween
instance Random Char where mayBeDrawn = isBetween
instance Random Word where mayBeDrawn = isBetween
instance Random Word8 where mayBeDrawn = isBetween
instance Random Word16 where mayBeDrawn = isBetween
instance Random Word32 where mayBeDrawn = isBetween
instance Random Word64 where mayBeDrawn = isBetween
instance Random Int8 where mayBeDrawn = isBetween
instance Random Int16 where mayBeDrawn = isBetween
instance Random Int32 where mayBeDrawn = isBetween
instance Random Int64 where mayBeDrawn = isBetween
instance Random Double where mayBeDrawn = isRoughlyBetween
instance Random Float where mayBeDrawn = isRoughlyBetween

-- Rounding can take a draw a little beyond its bounds, unless one of them is zero.
isRoughlyBetween :: RealFloat a => (a, a) -> a -> Bool
isRoughlyBetween (one, other) x =
  isBetween (one, other) x || (isNear && roundsBeyond one other x)
  where
    slack = (abs one + abs other) * 1e-6 + 1e-30
    isNear = one /= 0 && other /= 0 && isBetween (min one other - slack, max one other + slack) x

roundsBeyond :: a -> a -> a -> Bool

isBetween :: Ord a => (a, a) -> a -> Bool
isBetween (one, other) x = min one other <= x && x <= max one other

randomRIO :: (Random a, MonadIO m) => (a, a) -> m a
randomRIO bounds = liftIO (do
  primRelease "randomRIO" bounds
  x <- if primFinite bounds then primAny else primGuess
  if not (primFinite bounds) || mayBeDrawn bounds x then return x else primStop)

randomIO :: (Random a, MonadIO m) => m a
randomIO = liftIO primAny

newStdGen, getStdGen :: MonadIO m => m StdGen
newStdGen = liftIO primAny
getStdGen = liftIO primAny

mkStdGen :: Int -> StdGen
