-- data-accessor.
module Model.Accessor where

import Model.Base hiding (id, (.))
import Model.Category
import Model.Data (fromMaybe)
import Model.Map (Map)
import qualified Model.Map as Map
import Model.Prim

infixl 9 .>
infixr 9 <.
infixl 8 ^.
infixr 5 ^=, ^:

newtype T r a = T (r -> (a, a -> r))

type Accessor r a = T r a

instance Category T where
  id = T (\r -> (r, \a -> a))
  inner . outer = outer .> inner

accessor :: (r -> a) -> (a -> r -> r) -> T r a
accessor get put = T (\r -> (get r, \a -> put a r))

getVal :: T r a -> r -> a
getVal (T open) r = fst (open r)

setVal, (^=) :: T r a -> a -> r -> r
setVal (T open) a r = snd (open r) a
(^=) part a r = setVal part a r

(^.) :: r -> T r a -> a
(^.) r part = getVal part r

(^:) :: T r a -> (a -> a) -> r -> r
(^:) (T open) f r = case open r of (a, put) -> put (f a)

(.>) :: T r s -> T s a -> T r a
(.>) (T outer) (T inner) =
  T (\r -> let one = outer r; two = inner (fst one) in (fst two, \a -> snd one (snd two a)))

(<.) :: T s a -> T r s -> T r a
(<.) inner outer = outer .> inner

mapMaybe :: Ord k => k -> T (Map k v) (Maybe v)
mapMaybe key = accessor (Map.lookup key) (\new -> Map.alter (\_ -> new) key)

mapDefault :: Ord k => v -> k -> T (Map k v) v
mapDefault absent key = accessor (\m -> fromMaybe absent (Map.lookup key m)) (Map.insert key)
