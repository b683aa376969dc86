-- Data.List, Data.Foldable and Data.Traversable, beyond the Prelude.
module Model.MoreList where

import Model.Base hiding (concatMap)
import Model.Data (comparing)
import Model.List
import Model.Monad (listFoldM)
import Model.Prim

infix 5 \\

-- Folds

foldl' :: Foldable t => (b -> a -> b) -> b -> t a -> b
foldl' f z t = listFoldl' f z (toList t)

listFoldl' :: (b -> a -> b) -> b -> [a] -> b
listFoldl' _ z [] = z
listFoldl' f !z (x : xs) = listFoldl' f (f z x) xs

foldl1' :: (a -> a -> a) -> [a] -> a
foldl1' _ [] = primCrash "a `foldl1'` over an empty list"
foldl1' f (x : xs) = listFoldl' f x xs

foldr' :: Foldable t => (a -> b -> b) -> b -> t a -> b
foldr' f z t = listFoldr' f z (toList t)

listFoldr' :: (a -> b -> b) -> b -> [a] -> b
listFoldr' _ z [] = z
listFoldr' f z (x : xs) = f x $! listFoldr' f z xs

fold :: (Foldable t, Monoid m) => t m -> m
fold t = foldMap id t

foldlM :: (Foldable t, Monad m) => (b -> a -> m b) -> b -> t a -> m b
foldlM f z t = listFoldM f z (toList t)

foldrM :: (Foldable t, Monad m) => (a -> b -> m b) -> b -> t a -> m b
foldrM f z t = listFoldM (flip f) z (reverse (toList t))

maximumBy :: Foldable t => (a -> a -> Ordering) -> t a -> a
maximumBy order t = case toList t of
  [] -> primCrash "the maximum of an empty list"
  first : rest -> listFoldl (\best x -> if order best x == GT then best else x) first rest

minimumBy :: Foldable t => (a -> a -> Ordering) -> t a -> a
minimumBy order t = case toList t of
  [] -> primCrash "the minimum of an empty list"
  first : rest -> listFoldl (\best x -> if order best x == GT then x else best) first rest

unfoldr :: (b -> Maybe (a, b)) -> b -> [a]
unfoldr step seed = case step seed of
  Nothing -> []
  Just (x, next) -> x : unfoldr step next

genericLength :: Num n => [a] -> n
genericLength [] = 0
genericLength (_ : xs) = 1 + genericLength xs

-- Searching

find :: Foldable t => (a -> Bool) -> t a -> Maybe a
find p t = listFind p (toList t)

listFind :: (a -> Bool) -> [a] -> Maybe a
listFind _ [] = Nothing
listFind p (x : xs) = if p x then Just x else listFind p xs

findIndex :: (a -> Bool) -> [a] -> Maybe Int
findIndex _ [] = Nothing
findIndex p (x : xs) = if p x then Just 0 else fmap (+ 1) (findIndex p xs)

findIndices :: (a -> Bool) -> [a] -> [Int]
findIndices _ [] = []
findIndices p (x : xs) = (if p x then [0] else []) ++ map (+ 1) (findIndices p xs)

elemIndex :: Eq a => a -> [a] -> Maybe Int
elemIndex x xs = findIndex (x ==) xs

elemIndices :: Eq a => a -> [a] -> [Int]
elemIndices x xs = findIndices (x ==) xs

isPrefixOf :: Eq a => [a] -> [a] -> Bool
isPrefixOf [] _ = True
isPrefixOf (_ : _) [] = False
isPrefixOf (x : xs) (y : ys) = x == y && isPrefixOf xs ys

isSuffixOf :: Eq a => [a] -> [a] -> Bool
isSuffixOf xs ys = length xs <= length ys && xs == drop (length ys - length xs) ys

isInfixOf :: Eq a => [a] -> [a] -> Bool
isInfixOf xs list = isPrefixOf xs list || case list of { [] -> False; _ : ys -> isInfixOf xs ys }

isSubsequenceOf :: Eq a => [a] -> [a] -> Bool
isSubsequenceOf [] _ = True
isSubsequenceOf (_ : _) [] = False
isSubsequenceOf (x : xs) (y : ys) = isSubsequenceOf (if x == y then xs else x : xs) ys

stripPrefix :: Eq a => [a] -> [a] -> Maybe [a]
stripPrefix [] ys = Just ys
stripPrefix (_ : _) [] = Nothing
stripPrefix (x : xs) (y : ys) = if x == y then stripPrefix xs ys else Nothing

-- Taking apart and putting together

singleton :: a -> [a]
singleton x = [x]

uncons :: [a] -> Maybe (a, [a])
uncons [] = Nothing
uncons (x : xs) = Just (x, xs)

partition :: (a -> Bool) -> [a] -> ([a], [a])
partition p xs = inspectFirst p xs `seq` (filter p xs, filter (\x -> not (p x)) xs)

dropWhileEnd :: (a -> Bool) -> [a] -> [a]
dropWhileEnd _ [] = []
dropWhileEnd p (x : xs) = let rest = dropWhileEnd p xs in if p x && null rest then [] else x : rest

inits :: [a] -> [[a]]
inits list = [] : case list of { [] -> []; x : xs -> map (x :) (inits xs) }

tails :: [a] -> [[a]]
tails list = list : case list of { [] -> []; _ : xs -> tails xs }

group :: Eq a => [a] -> [[a]]
group xs = groupBy (==) xs

groupBy :: (a -> a -> Bool) -> [a] -> [[a]]
groupBy _ [] = []
groupBy same (x : xs) = (x : takeWhile (same x) xs) : groupBy same (dropWhile (same x) xs)

intersperse :: a -> [a] -> [a]
intersperse _ [] = []
intersperse gap (x : xs) = x : case xs of { [] -> []; _ -> gap : intersperse gap xs }

intercalate :: [a] -> [[a]] -> [a]
intercalate gap lists = listConcat (intersperse gap lists)

transpose :: [[a]] -> [[a]]
transpose [] = []
transpose ([] : rows) = transpose rows
transpose ((x : xs) : rows) = (x : concatMap (take 1) rows) : transpose (xs : map (drop 1) rows)

-- Lists as sets

nub :: Eq a => [a] -> [a]
nub [] = []
nub (x : xs) = x : filter (\y -> not (x == y)) (nub xs)

nubBy :: (a -> a -> Bool) -> [a] -> [a]
nubBy same xs = listNubBy same [] xs

listNubBy :: (a -> a -> Bool) -> [a] -> [a] -> [a]
listNubBy _ _ [] = []
listNubBy same kept (x : xs) =
  if listAny (\y -> same y x) kept then listNubBy same kept xs else x : listNubBy same (x : kept) xs

delete :: Eq a => a -> [a] -> [a]
delete _ [] = []
delete x (y : ys) = if x == y then ys else y : delete x ys

deleteBy :: (a -> a -> Bool) -> a -> [a] -> [a]
deleteBy _ _ [] = []
deleteBy same x (y : ys) = if same x y then ys else y : deleteBy same x ys

(\\) :: Eq a => [a] -> [a] -> [a]
(\\) xs [] = xs
(\\) xs (y : ys) = delete y xs \\ ys

union :: Eq a => [a] -> [a] -> [a]
union xs ys = xs ++ (nub ys \\ xs)

intersect :: Eq a => [a] -> [a] -> [a]
intersect xs ys = if null xs || null ys then [] else filter (\x -> listElem x ys) xs

-- Ordered lists

insert :: Ord a => a -> [a] -> [a]
insert x [] = [x]
insert x (y : ys) = if x > y then y : insert x ys else x : y : ys

insertBy :: (a -> a -> Ordering) -> a -> [a] -> [a]
insertBy _ x [] = [x]
insertBy order x (y : ys) = case order x y of
  GT -> y : insertBy order x ys
  _ -> x : y : ys

sort :: Ord a => [a] -> [a]
sort [] = []
sort (x : xs) = insert x (sort xs)

sortBy :: (a -> a -> Ordering) -> [a] -> [a]
sortBy _ [] = []
sortBy order (x : xs) = insertBy order x (sortBy order xs)

sortOn :: Ord b => (a -> b) -> [a] -> [a]
sortOn key [x] = [key x `seq` x]
sortOn key xs = sortBy (comparing key) xs

foldMap' :: (Foldable t, Monoid m) => (a -> m) -> t a -> m
foldMap' f t = foldl' (\done x -> done <> f x) mempty t
