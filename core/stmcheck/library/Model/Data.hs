-- Data.Maybe, Data.Either, Data.Tuple, Data.Function, Data.Bool and Data.Ord, beyond the Prelude.
module Model.Data where

import Model.Base
import Model.Prim

infixl 1 &
infixl 0 `on`

isJust :: Maybe a -> Bool
isJust Nothing = False
isJust (Just _) = True

isNothing :: Maybe a -> Bool
isNothing Nothing = True
isNothing (Just _) = False

fromJust :: Maybe a -> a
fromJust Nothing = primCrash "a `fromJust` of Nothing"
fromJust (Just x) = x

fromMaybe :: a -> Maybe a -> a
fromMaybe fallback Nothing = fallback
fromMaybe _ (Just x) = x

listToMaybe :: [a] -> Maybe a
listToMaybe [] = Nothing
listToMaybe (x : _) = Just x

maybeToList :: Maybe a -> [a]
maybeToList Nothing = []
maybeToList (Just x) = [x]

catMaybes :: [Maybe a] -> [a]
catMaybes [] = []
catMaybes (Nothing : rest) = catMaybes rest
catMaybes (Just x : rest) = x : catMaybes rest

mapMaybe :: (a -> Maybe b) -> [a] -> [b]
mapMaybe _ [] = []
mapMaybe f (x : xs) = case f x of
  Nothing -> mapMaybe f xs
  Just y -> y : mapMaybe f xs

isLeft :: Either a b -> Bool
isLeft (Left _) = True
isLeft (Right _) = False

isRight :: Either a b -> Bool
isRight (Left _) = False
isRight (Right _) = True

fromLeft :: a -> Either a b -> a
fromLeft _ (Left a) = a
fromLeft fallback (Right _) = fallback

fromRight :: b -> Either a b -> b
fromRight fallback (Left _) = fallback
fromRight _ (Right b) = b

lefts :: [Either a b] -> [a]
lefts [] = []
lefts (Left a : rest) = a : lefts rest
lefts (Right _ : rest) = lefts rest

rights :: [Either a b] -> [b]
rights [] = []
rights (Left _ : rest) = rights rest
rights (Right b : rest) = b : rights rest

partitionEithers :: [Either a b] -> ([a], [b])
partitionEithers list = (case list of { [] -> (); x : _ -> x `seq` () }) `seq` (lefts list, rights list)

swap :: (a, b) -> (b, a)
swap (a, b) = (b, a)

(&) :: a -> (a -> b) -> b
(&) x f = f x

on :: (b -> b -> c) -> (a -> b) -> a -> a -> c
on combine f x y = combine (f x) (f y)

fix :: (a -> a) -> a
fix f = let x = f x in x

bool :: a -> a -> Bool -> a
bool no yes condition = if condition then yes else no

comparing :: Ord b => (a -> b) -> a -> a -> Ordering
comparing f x y = compare (f x) (f y)

newtype Down a = Down { getDown :: a } deriving (Eq)

instance Ord a => Ord (Down a) where
  compare (Down x) (Down y) = compare y x

-- Opaque, so that the catch-all instances do not take these for actions.
instance Functor Down
instance Applicative Down
instance Monad Down
