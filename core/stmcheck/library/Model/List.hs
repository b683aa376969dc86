-- The Prelude's functions on lists and on any Foldable.
-- One named `listSomething` is the worker of `something`, and is printed so.
module Model.List where

import Model.Base hiding (concatMap)
import qualified Model.Base as Base
import Model.Instances ()
import Model.Number ()
import Model.Prim

infixl 9 !!
infix 4 `elem`, `notElem`

head :: [a] -> a
head [] = primCrash "the head of an empty list"
head (x : _) = x

tail :: [a] -> [a]
tail [] = primCrash "the tail of an empty list"
tail (_ : xs) = xs

last :: [a] -> a
last [] = primCrash "the last element of an empty list"
last (x : xs) = case xs of { [] -> x; _ -> last xs }

init :: [a] -> [a]
init [] = primCrash "the `init` of an empty list"
init (x : xs) = case xs of { [] -> []; _ -> x : init xs }

(!!) :: [a] -> Int -> a
(!!) xs n = case if n < 0 then [] else drop n xs of
  [] -> primCrash "an index that is out of range"
  x : _ -> x

filter :: (a -> Bool) -> [a] -> [a]
filter _ [] = []
filter p (x : xs) = if p x then x : filter p xs else filter p xs

reverse :: [a] -> [a]
reverse [] = []
reverse (x : xs) = reverse xs ++ [x]

lookup :: Eq a => a -> [(a, b)] -> Maybe b
lookup _ [] = Nothing
lookup key ((k, v) : rest) = if key == k then Just v else lookup key rest

take :: Int -> [a] -> [a]
take n list
  | n <= 0 = []
  | otherwise = case list of { [] -> []; x : xs -> x : take (n - 1) xs }

drop :: Int -> [a] -> [a]
drop n list
  | n <= 0 = list
  | otherwise = case list of { [] -> []; _ : xs -> drop (n - 1) xs }

takeWhile :: (a -> Bool) -> [a] -> [a]
takeWhile _ [] = []
takeWhile p (x : xs) = if p x then x : takeWhile p xs else []

dropWhile :: (a -> Bool) -> [a] -> [a]
dropWhile _ [] = []
dropWhile p (x : xs) = if p x then dropWhile p xs else x : xs

-- Forces what a function that splits a list looks at before it yields its pair.
inspectFirst :: (a -> b) -> [a] -> ()
inspectFirst _ [] = ()
inspectFirst f (x : _) = f x `seq` ()

splitAt :: Int -> [a] -> ([a], [a])
splitAt n xs = (if n <= 0 then () else xs `seq` ()) `seq` (take n xs, drop n xs)

span :: (a -> Bool) -> [a] -> ([a], [a])
span p xs = inspectFirst p xs `seq` (takeWhile p xs, dropWhile p xs)

break :: (a -> Bool) -> [a] -> ([a], [a])
break p xs = span (\x -> not (p x)) xs

replicate :: Int -> a -> [a]
replicate n x = if n <= 0 then [] else x : replicate (n - 1) x

repeat :: a -> [a]
repeat x = x : repeat x

iterate :: (a -> a) -> a -> [a]
iterate f x = x : iterate f (f x)

cycle :: [a] -> [a]
cycle [] = primCrash "the `cycle` of an empty list"
cycle xs = xs ++ cycle xs

scanl :: (b -> a -> b) -> b -> [a] -> [b]
scanl f z list = z : case list of { [] -> []; x : xs -> scanl f (f z x) xs }

scanl1 :: (a -> a -> a) -> [a] -> [a]
scanl1 _ [] = []
scanl1 f (x : xs) = scanl f x xs

scanr :: (a -> b -> b) -> b -> [a] -> [b]
scanr _ z [] = [z]
scanr f z (x : xs) = f x (listFoldr f z xs) : scanr f z xs

scanr1 :: (a -> a -> a) -> [a] -> [a]
scanr1 _ [] = []
scanr1 f (x : xs) = case xs of { [] -> [x]; _ -> f x (listFoldr1 f xs) : scanr1 f xs }

zip :: [a] -> [b] -> [(a, b)]
zip xs ys
  | primIsRepeat ys || primIsCount ys || primIsCount xs = zipWith (,) xs ys
  | otherwise = listZip xs ys

listZip :: [a] -> [b] -> [(a, b)]
listZip (x : xs) (y : ys) = (x, y) : listZip xs ys
listZip _ _ = []

zip3 :: [a] -> [b] -> [c] -> [(a, b, c)]
zip3 (x : xs) (y : ys) (z : zs) = (x, y, z) : zip3 xs ys zs
zip3 _ _ _ = []

zipWith :: (a -> b -> c) -> [a] -> [b] -> [c]
zipWith f xs ys
  | primIsRepeat ys = map (\x -> f x (primStart ys)) xs
  | primIsCount xs = primStart xs `seq` listZipFrom f (primStart xs) ys
  | primIsCount ys = listZipFrom (\n x -> f x n) (primStart ys) xs
  | otherwise = listZipWith f xs ys

listZipWith :: (a -> b -> c) -> [a] -> [b] -> [c]
listZipWith f (x : xs) (y : ys) = f x y : listZipWith f xs ys
listZipWith _ _ _ = []

-- The prover knows no endless list.
listZipFrom :: (n -> a -> c) -> n -> [a] -> [c]
listZipFrom _ _ [] = []
listZipFrom f !n (x : xs) = f n x : listZipFrom f (primAdd n (primConvert (1 :: Integer))) xs

zipWith3 :: (a -> b -> c -> d) -> [a] -> [b] -> [c] -> [d]
zipWith3 f (x : xs) (y : ys) (z : zs) = f x y z : zipWith3 f xs ys zs
zipWith3 _ _ _ _ = []

unzip :: [(a, b)] -> ([a], [b])
unzip pairs = inspectFirst id pairs `seq` (firsts pairs, seconds pairs)

firsts :: [(a, b)] -> [a]
firsts [] = []
firsts ((a, _) : rest) = a : firsts rest

seconds :: [(a, b)] -> [b]
seconds [] = []
seconds ((_, b) : rest) = b : seconds rest

unzip3 :: [(a, b, c)] -> ([a], [b], [c])
unzip3 triples =
  inspectFirst id triples
    `seq` ( Base.concatMap (\(a, _, _) -> [a]) triples
          , Base.concatMap (\(_, b, _) -> [b]) triples
          , Base.concatMap (\(_, _, c) -> [c]) triples
          )

lines :: String -> [String]
lines [] = []
lines text = takeWhile (/= '\n') text : lines (drop 1 (dropWhile (/= '\n') text))

unlines :: [String] -> String
unlines [] = []
unlines (line : rest) = line ++ ('\n' : unlines rest)

words :: String -> [String]

unwords :: [String] -> String
unwords [] = []
unwords (word : rest) = word ++ case rest of { [] -> []; _ -> ' ' : unwords rest }

-- Folds

null :: Foldable t => t a -> Bool
null t = case primUnshuffled (toList t) of { [] -> True; _ -> False }

length :: Foldable t => t a -> Int
length t = listLength (primUnshuffled (toList t))

listLength :: [a] -> Int
listLength [] = 0
listLength (_ : xs) = 1 + listLength xs

sum :: (Foldable t, Num a) => t a -> a
sum t = sumOf (toList t)

product :: (Foldable t, Num a) => t a -> a
product t = productOf (toList t)

elem :: (Foldable t, Eq a) => a -> t a -> Bool
elem x t = listElem x (inAnyOrder (x ==) (toList t))

notElem :: (Foldable t, Eq a) => a -> t a -> Bool
notElem x t = not (elem x t)

listElem :: Eq a => a -> [a] -> Bool
listElem _ [] = False
listElem x (y : ys) = x == y || listElem x ys

all :: Foldable t => (a -> Bool) -> t a -> Bool
all p t = listAll p (inAnyOrder p (toList t))

listAll :: (a -> Bool) -> [a] -> Bool
listAll _ [] = True
listAll p (x : xs) = p x && listAll p xs

any :: Foldable t => (a -> Bool) -> t a -> Bool
any p t = listAny p (inAnyOrder p (toList t))

-- The order of a hash map does not matter to a search, provided that the test never crashes.
inAnyOrder :: (a -> Bool) -> [a] -> [a]
inAnyOrder p xs =
  if primIsShuffled xs then primDefined (map p (primUnshuffled xs)) `seq` primUnshuffled xs else xs

listAny :: (a -> Bool) -> [a] -> Bool
listAny _ [] = False
listAny p (x : xs) = p x || listAny p xs

and :: Foldable t => t Bool -> Bool
and t = listAnd (toList t)

listAnd :: [Bool] -> Bool
listAnd [] = True
listAnd (x : xs) = x && listAnd xs

or :: Foldable t => t Bool -> Bool
or t = listOr (toList t)

listOr :: [Bool] -> Bool
listOr [] = False
listOr (x : xs) = x || listOr xs

concat :: Foldable t => t [a] -> [a]
concat t = listConcat (toList t)

listConcat :: [[a]] -> [a]
listConcat [] = []
listConcat (xs : rest) = xs ++ listConcat rest

concatMap :: Foldable t => (a -> [b]) -> t a -> [b]
concatMap f t = Base.concatMap f (toList t)

maximum :: (Foldable t, Ord a) => t a -> a
maximum t = fromTheLeft max t (ofEquals t (listMaximum (toList t)))

-- With NaN about, `max` and `min` are not associative.
fromTheLeft :: Foldable t => (a -> a -> a) -> t a -> a -> a
fromTheLeft pick t best
  | primIsFloating best, isList t, x : xs <- toList t = listFoldl pick x xs
  | otherwise = best

-- Which of several equal extremes is given depends on the container, and on the shape of its tree.
ofEquals :: (Foldable t, Ord a) => t a -> a -> a
ofEquals t best
  | primHasPlainOrder best || isList t = best
  | otherwise = best `seq` anyOf best (filter (\x -> compare x best == EQ) (toList t))

anyOf :: a -> [a] -> a
anyOf best (x : xs@(_ : _)) = if isChosen x xs then x else anyOf best xs
anyOf _ [x] = x
anyOf best [] = best

isChosen :: a -> [a] -> Bool

listMaximum :: Ord a => [a] -> a
listMaximum [] = primCrash "the maximum of an empty list"
listMaximum (x : xs) = case xs of { [] -> x; _ -> max x (listMaximum xs) }

minimum :: (Foldable t, Ord a) => t a -> a
minimum t = fromTheLeft min t (ofEquals t (listMinimum (toList t)))

listMinimum :: Ord a => [a] -> a
listMinimum [] = primCrash "the minimum of an empty list"
listMinimum (x : xs) = case xs of { [] -> x; _ -> min x (listMinimum xs) }

foldl :: Foldable t => (b -> a -> b) -> b -> t a -> b
foldl f z t = listFoldl f z (toList t)

foldl1 :: Foldable t => (a -> a -> a) -> t a -> a
foldl1 f t = case toList t of
  [] -> primCrash "a `foldl1` over an empty list"
  x : xs -> listFoldl f x xs

foldr1 :: Foldable t => (a -> a -> a) -> t a -> a
foldr1 f t = listFoldr1 f (toList t)

listFoldr1 :: (a -> a -> a) -> [a] -> a
listFoldr1 _ [] = primCrash "a `foldr1` over an empty list"
listFoldr1 f (x : xs) = case xs of { [] -> x; _ -> f x (listFoldr1 f xs) }
