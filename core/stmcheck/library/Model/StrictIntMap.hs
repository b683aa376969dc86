-- Where Data.IntMap.Strict differs from both Data.IntMap.Lazy and Data.Map.Strict.
module Model.StrictIntMap where

import Model.Base
import Model.IntMap (IntMap, Key)
import qualified Model.IntMap as Lazy
import Model.Prim
import Model.StrictMap (forced)

alterF :: Functor f => (Maybe a -> f (Maybe a)) -> Key -> IntMap a -> f (IntMap a)
alterF f k m = Lazy.alterF (\old -> fmap forced (f old)) k m

updateLookupWithKey :: (Key -> a -> Maybe a) -> Key -> IntMap a -> (Maybe a, IntMap a)
updateLookupWithKey f k m = Lazy.updateLookupWithKey (\key x -> forced (f key x)) k m
