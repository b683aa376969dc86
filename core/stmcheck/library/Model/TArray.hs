-- TArray, as its bounds and a variable for each index. Other mutable arrays are opaque.
module Model.TArray where

import Model.Array (Ix(..))
import Model.Base
import Model.List (drop, zip)
import Model.Prim
import Model.STM

data TArray i e = TArray (i, i) [TVar e]

class Monad m => MArray a e m where
  getBounds :: Ix i => a i e -> m (i, i)
  newArray :: Ix i => (i, i) -> e -> m (a i e)
  newArray_ :: Ix i => (i, i) -> m (a i e)
  newListArray :: Ix i => (i, i) -> [e] -> m (a i e)
  readArray :: Ix i => a i e -> i -> m e
  writeArray :: Ix i => a i e -> i -> e -> m ()
  getElems :: Ix i => a i e -> m [e]
  getAssocs :: Ix i => a i e -> m [(i, e)]

instance MArray TArray e STM where
  getBounds (TArray bounds _) = return bounds
  newArray bounds x = fmap (TArray bounds) (newElements (rangeSize bounds) [] x)
  newArray_ bounds = newListArray bounds []
  newListArray bounds xs =
    fmap (TArray bounds) (newElements (rangeSize bounds) xs (primCrash "an undefined array element"))
  readArray array i = element array i >>= readTVar
  writeArray array i x = element array i >>= \var -> writeTVar var x
  getElems (TArray _ vars) = mapM readTVar vars
  getAssocs (TArray bounds vars) = fmap (zip (range bounds)) (mapM readTVar vars)

newElements :: Int -> [e] -> e -> STM [TVar e]
newElements count xs filler
  | count <= 0 = return []
  | otherwise = case xs of
      [] -> liftA2 (:) (newTVar filler) (newElements (count - 1) [] filler)
      x : rest -> liftA2 (:) (newTVar x) (newElements (count - 1) rest filler)

-- No real array has fewer variables than indices.
element :: Ix i => TArray i e -> i -> STM (TVar e)
element (TArray bounds vars) i
  | position < 0 || position >= rangeSize bounds = primCrash "an index that is out of range"
  | otherwise = case drop position vars of
      var : _ -> return var
      [] -> primStop
  where position = index bounds i
