-- Data.Sequence, as a list whose spine is forced with it.
{-# LANGUAGE PatternSynonyms, ViewPatterns #-}
module Model.Sequence where

import Model.Base hiding (empty)
import Model.Data (listToMaybe)
import Model.List (listLength)
import qualified Model.List as List
import qualified Model.MoreList as List
import Model.Number ()
import Model.Prim

infixr 5 <|, ><, :<, :<|
infixl 5 |>, :>, :|>

newtype Seq a = Seq [a] deriving (Eq, Ord)

data ViewL a = EmptyL | a :< Seq a deriving (Eq, Ord)
data ViewR a = EmptyR | Seq a :> a deriving (Eq, Ord)

empty :: Seq a
empty = Seq []

singleton :: a -> Seq a
singleton x = Seq [x]

fromList :: [a] -> Seq a
fromList xs = listLength xs `seq` Seq xs

replicate :: Int -> a -> Seq a
replicate n x = if n < 0 then primCrash "a negative length" else Seq (List.replicate n x)

(<|) :: a -> Seq a -> Seq a
(<|) x (Seq !xs) = Seq (x : xs)

(|>) :: Seq a -> a -> Seq a
(|>) (Seq xs) x = Seq (xs ++ [x])

(><) :: Seq a -> Seq a -> Seq a
(><) (Seq xs) (Seq !ys) = Seq (xs ++ ys)

null :: Seq a -> Bool
null (Seq xs) = List.null xs

length :: Seq a -> Int
length (Seq xs) = listLength xs

pattern Empty :: Seq a
pattern Empty = Seq []

pattern (:<|) :: a -> Seq a -> Seq a
pattern x :<| rest <- (viewl -> x :< rest) where
  x :<| rest = x <| rest

pattern (:|>) :: Seq a -> a -> Seq a
pattern rest :|> x <- (viewr -> rest :> x) where
  rest :|> x = rest |> x

viewl :: Seq a -> ViewL a
viewl (Seq []) = EmptyL
viewl (Seq (x : xs)) = x :< Seq xs

viewr :: Seq a -> ViewR a
viewr (Seq []) = EmptyR
viewr (Seq xs) = Seq (List.init xs) :> List.last xs

lookup :: Int -> Seq a -> Maybe a
lookup n (Seq !xs) = if n < 0 then Nothing else listToMaybe (List.drop n xs)

(!?) :: Seq a -> Int -> Maybe a
(!?) s n = lookup n s

index :: Seq a -> Int -> a
index (Seq xs) n = xs List.!! n

take, drop, deleteAt :: Int -> Seq a -> Seq a
take n (Seq !xs) = Seq (List.take n xs)
drop n (Seq xs) = Seq (List.drop n xs)
deleteAt n s = if n < 0 then s else take n s >< drop (n + 1) s

splitAt :: Int -> Seq a -> (Seq a, Seq a)
splitAt !n s = (if n > 0 then s else empty) `seq` (take n s, drop n s)

insertAt, update :: Int -> a -> Seq a -> Seq a
insertAt n x s = take n s >< x <| drop n s
update n x s = adjust (\_ -> x) n s

adjust, adjust' :: (a -> a) -> Int -> Seq a -> Seq a
adjust f n s = maybe s (\x -> take n s >< f x <| drop (n + 1) s) (lookup n s)
adjust' f n s = maybe s (\x -> let !y = f x in update n y s) (lookup n s)

filter, takeWhileL, dropWhileL, takeWhileR, dropWhileR :: (a -> Bool) -> Seq a -> Seq a
filter p (Seq xs) = fromList (List.filter p xs)
takeWhileL p (Seq xs) = fromList (List.takeWhile p xs)
dropWhileL p (Seq xs) = Seq (List.dropWhile p xs)
takeWhileR p s = reverse (takeWhileL p (reverse s))
dropWhileR p s = reverse (dropWhileL p (reverse s))

spanl, breakl, partition :: (a -> Bool) -> Seq a -> (Seq a, Seq a)
spanl p s = let !rest = dropWhileL p s in (takeWhileL p s, rest)
breakl p s = spanl (\x -> not (p x)) s
partition p s = let !kept = filter p s in (kept, filter (\x -> not (p x)) s)

findIndexL :: (a -> Bool) -> Seq a -> Maybe Int
findIndexL p (Seq xs) = List.findIndex p xs

elemIndexL :: Eq a => a -> Seq a -> Maybe Int
elemIndexL x (Seq xs) = List.elemIndex x xs

reverse :: Seq a -> Seq a
reverse (Seq xs) = Seq (List.reverse xs)

sort :: Ord a => Seq a -> Seq a
sort (Seq xs) = Seq (List.sort xs)

sortBy :: (a -> a -> Ordering) -> Seq a -> Seq a
sortBy order (Seq xs) = Seq (List.sortBy order xs)

sortOn :: Ord b => (a -> b) -> Seq a -> Seq a
sortOn f (Seq xs) = Seq (List.sortOn f xs)

zip :: Seq a -> Seq b -> Seq (a, b)
zip (Seq xs) (Seq !ys) = Seq (List.zip xs ys)

instance Semigroup (Seq a) where
  s <> other = s >< other

instance Monoid (Seq a) where
  mempty = empty

instance Functor Seq where
  fmap f (Seq xs) = Seq (map f xs)

instance Applicative Seq where
  pure x = singleton x
  Seq fs <*> Seq xs = Seq (fs <*> xs)

instance Monad Seq where
  Seq xs >>= f = fromList (concatMap (\x -> toList (f x)) xs)

instance MonadFail Seq where
  fail _ = empty

instance Alternative Seq where
  empty = Seq []
  s <|> other = s >< other

instance MonadPlus Seq where
  mzero = empty

instance Foldable Seq where
  toList (Seq xs) = xs
  foldr f z (Seq xs) = listFoldr f z xs

instance Traversable Seq where
  traverse f (Seq xs) = fmap Seq (traverse f xs)
