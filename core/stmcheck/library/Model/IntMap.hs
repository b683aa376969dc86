-- Data.IntMap and Data.IntSet are Data.Map and Data.Set at Int, but for these.
module Model.IntMap where

import Model.Base hiding (empty)
import Model.Map (Map(..), both, lookup, put, update)
import Model.Prim
import Model.Set (Set)

type Key = Int
type IntMap = Map Int
type IntSet = Set Int

empty :: IntMap a
empty = Tip

-- Unlike Data.Map's, it forces neither the key nor the map before the function does.
alterF :: Functor f => (Maybe a -> f (Maybe a)) -> Key -> IntMap a -> f (IntMap a)
alterF f k m = fmap (\new -> put k new m) (f (lookup k m))

-- Gives the old value, where Data.Map's gives the new one.
updateLookupWithKey :: (Key -> a -> Maybe a) -> Key -> IntMap a -> (Maybe a, IntMap a)
updateLookupWithKey f k m = both (lookup k m) (update (f k) k m)
