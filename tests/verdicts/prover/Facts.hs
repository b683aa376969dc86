-- Facts about the models, each proved with no hint. None of them is an axiom.
module Facts where

import Data.Foldable (toList)
import qualified Data.IntMap as IntMap
import qualified Data.IntSet as IntSet
import Data.List
import Data.List.NonEmpty (NonEmpty)
import qualified Data.List.NonEmpty as NonEmpty
import Data.Map (Map)
import qualified Data.Map as Map
import Data.Maybe
import Data.Sequence (Seq, (<|), (|>))
import qualified Data.Sequence as Seq
import Data.Set (Set)
import qualified Data.Set as Set

sorted :: [Int] -> Bool
sorted (a : b : rest) = a <= b && sorted (b : rest)
sorted _ = True

-- expect lengthOfReverse: proved
{- STM contract lengthOfReverse :: Ok -> {r | r} -}
lengthOfReverse :: [a] -> Bool
lengthOfReverse xs = length (reverse xs) == length xs

-- expect reverseTwice: proved
{- STM contract reverseTwice :: Ok -> {r | r} -}
reverseTwice :: [Int] -> Bool
reverseTwice xs = reverse (reverse xs) == xs

-- expect reverseOfAppend: proved
{- STM contract reverseOfAppend :: Ok -> Ok -> {r | r} -}
reverseOfAppend :: [Int] -> [Int] -> Bool
reverseOfAppend xs ys = reverse (xs ++ ys) == reverse ys ++ reverse xs

-- expect takeAndDrop: proved
{- STM contract takeAndDrop :: Ok -> Ok -> {r | r} -}
takeAndDrop :: Int -> [Int] -> Bool
takeAndDrop n xs = take n xs ++ drop n xs == xs

-- expect lengthOfTake: proved
{- STM contract lengthOfTake :: Ok -> Ok -> {r | r} -}
lengthOfTake :: Int -> [a] -> Bool
lengthOfTake n xs = length (take n xs) == max 0 (min n (length xs))

-- expect lengthOfDrop: proved
{- STM contract lengthOfDrop :: Ok -> Ok -> {r | r} -}
lengthOfDrop :: Int -> [a] -> Bool
lengthOfDrop n xs = n < 0 || length (drop n xs) == max 0 (length xs - n)

-- expect lengthOfReplicate: proved
{- STM contract lengthOfReplicate :: Ok -> {r | r} -}
lengthOfReplicate :: Int -> Bool
lengthOfReplicate n = length (replicate n 'x') == max 0 n

-- expect lengthOfFilter: proved
{- STM contract lengthOfFilter :: Ok -> Ok -> {r | r} -}
lengthOfFilter :: (a -> Bool) -> [a] -> Bool
lengthOfFilter p xs = length (filter p xs) <= length xs

-- expect lengthOfZip: proved
{- STM contract lengthOfZip :: Ok -> Ok -> {r | r} -}
lengthOfZip :: [a] -> [b] -> Bool
lengthOfZip xs ys = length (zip xs ys) == min (length xs) (length ys)

-- expect lengthOfConcat: proved
{- STM contract lengthOfConcat :: Ok -> {r | r} -}
lengthOfConcat :: [[a]] -> Bool
lengthOfConcat xss = length (concat xss) == sum (map length xss)

-- expect sumByFold: proved
{- STM contract sumByFold :: Ok -> {r | r} -}
sumByFold :: [Int] -> Bool
sumByFold xs = foldl' (+) 0 xs == sum xs && foldr (+) 0 xs == sum xs

-- expect sumOfScaled: proved
{- STM contract sumOfScaled :: Ok -> Ok -> {r | r} -}
sumOfScaled :: Int -> [Int] -> Bool
sumOfScaled k xs = sum (map (* k) xs) == k * sum xs

-- expect sumOfShifted: proved
{- STM contract sumOfShifted :: Ok -> {r | r} -}
sumOfShifted :: [Int] -> Bool
sumOfShifted xs = sum (map (+ 1) xs) == sum xs + length xs

-- expect sumOfPositives: proved
{- STM contract sumOfPositives :: Ok -> {r | r} -}
sumOfPositives :: [Int] -> Bool
sumOfPositives xs = any (< 0) xs || sum xs >= 0

-- expect sumOfSort: proved
{- STM contract sumOfSort :: Ok -> {r | r} -}
sumOfSort :: [Int] -> Bool
sumOfSort xs = sum (sort xs) == sum xs && length (sort xs) == length xs

-- expect sortSorts: proved
{- STM contract sortSorts :: Ok -> {r | r} -}
sortSorts :: [Int] -> Bool
sortSorts xs = sorted (sort xs)

-- expect filterKeepsOrder: proved
{- STM contract filterKeepsOrder :: Ok -> Ok -> {r | r} -}
filterKeepsOrder :: (Int -> Bool) -> [Int] -> Bool
filterKeepsOrder p xs = not (sorted xs) || sorted (filter p xs)

-- expect deleteKeepsOrder: proved
{- STM contract deleteKeepsOrder :: Ok -> Ok -> {r | r} -}
deleteKeepsOrder :: Int -> [Int] -> Bool
deleteKeepsOrder x xs = not (sorted xs) || sorted (delete x xs)

-- expect allOfAppend: proved
{- STM contract allOfAppend :: Ok -> Ok -> {r | r} -}
allOfAppend :: [Int] -> [Int] -> Bool
allOfAppend xs ys = all (> 0) (xs ++ ys) == (all (> 0) xs && all (> 0) ys)

-- expect allOfReverse: proved
{- STM contract allOfReverse :: Ok -> {r | r} -}
allOfReverse :: [Int] -> Bool
allOfReverse xs = all (> 0) (reverse xs) == all (> 0) xs

-- expect allOfFilter: proved
{- STM contract allOfFilter :: Ok -> {r | r} -}
allOfFilter :: [Int] -> Bool
allOfFilter xs = all (> 0) (filter (> 5) xs)

-- expect elemOfSort: proved
{- STM contract elemOfSort :: Ok -> Ok -> {r | r} -}
elemOfSort :: Int -> [Int] -> Bool
elemOfSort x xs = elem x (sort xs) == elem x xs

-- expect maximumIsLargest: proved
{- STM contract maximumIsLargest :: Ok -> Ok -> {r | r} -}
maximumIsLargest :: Int -> [Int] -> Bool
maximumIsLargest x xs = notElem x xs || x <= maximum xs

-- expect lastOfAppend: proved
{- STM contract lastOfAppend :: Ok -> Ok -> {r | r} -}
lastOfAppend :: Int -> [Int] -> Bool
lastOfAppend x xs = last (xs ++ [x]) == x && init (xs ++ [x]) == xs

-- expect indexInRange: proved
{- STM contract indexInRange :: Ok -> Ok -> {r | r} -}
indexInRange :: Int -> [Int] -> Bool
indexInRange n xs = n < 0 || n >= length xs || elem (xs !! n) xs

-- expect rangeBounds: proved
{- STM contract rangeBounds :: Ok -> Ok -> {r | r} -}
rangeBounds :: Int -> Int -> Bool
rangeBounds x n = notElem x [1 .. n] || (1 <= x && x <= n)

-- expect lengthOfRange: proved
{- STM contract lengthOfRange :: Ok -> {r | r} -}
lengthOfRange :: Int -> Bool
lengthOfRange n = length [1 .. n] == max 0 n

-- expect lookupOfInsert: proved
{- STM contract lookupOfInsert :: Ok -> Ok -> Ok -> {r | r} -}
lookupOfInsert :: String -> String -> Map String Int -> Bool
lookupOfInsert j k m = Map.lookup j (Map.insert k 1 m) == if j == k then Just 1 else Map.lookup j m

-- expect memberOfDelete: proved
{- STM contract memberOfDelete :: Ok -> Ok -> Ok -> {r | r} -}
memberOfDelete :: Int -> Int -> Map Int a -> Bool
memberOfDelete j k m = Map.member j (Map.delete k m) == (j /= k && Map.member j m)

-- expect sizeOfDelete: proved
{- STM contract sizeOfDelete :: Ok -> Ok -> {r | r} -}
sizeOfDelete :: Int -> Map Int a -> Bool
sizeOfDelete k m = Map.size (Map.delete k m) == Map.size m - fromEnum (Map.member k m)

-- expect sizeOfAdjust: proved
{- STM contract sizeOfAdjust :: Ok -> Ok -> {r | r} -}
sizeOfAdjust :: Int -> Map Int Int -> Bool
sizeOfAdjust k m = Map.size (Map.adjust (+ 1) k m) == Map.size m

-- expect sizeOfMap: proved
{- STM contract sizeOfMap :: Ok -> {r | r} -}
sizeOfMap :: Map Int Int -> Bool
sizeOfMap m = length (Map.keys m) == Map.size (Map.map (+ 1) m)

-- expect sumOfDelete: proved
{- STM contract sumOfDelete :: Ok -> Ok -> {r | r} -}
sumOfDelete :: Int -> Map Int Int -> Bool
sumOfDelete k m = sum (Map.delete k m) == sum m - Map.findWithDefault 0 k m

-- expect sumOfTransfer: proved
{- STM contract sumOfTransfer :: Ok -> Ok -> Ok -> {r | r} -}
sumOfTransfer :: Int -> Int -> Map Int Int -> Bool
sumOfTransfer a b m = not (Map.member a m && Map.member b m) || sum (Map.adjust (+ 5) b (Map.adjust (subtract 5) a m)) == sum m

-- expect allOfLookup: proved
{- STM contract allOfLookup :: Ok -> Ok -> {r | r} -}
allOfLookup :: Int -> Map Int Int -> Bool
allOfLookup k m = not (all (>= 0) m) || fromMaybe 0 (Map.lookup k m) >= 0

-- expect allOfMapFilter: proved
{- STM contract allOfMapFilter :: Ok -> {r | r} -}
allOfMapFilter :: Map Int Int -> Bool
allOfMapFilter m = all (> 0) (Map.filter (> 0) m) && Map.size (Map.filter (> 0) m) <= Map.size m

-- expect keysAscend: proved
{- STM contract keysAscend :: Ok -> {r | r} -}
keysAscend :: Map Int a -> Bool
keysAscend m = sorted (Map.keys m)

-- expect memberOfUnion: proved
{- STM contract memberOfUnion :: Ok -> Ok -> Ok -> {r | r} -}
memberOfUnion :: Int -> Set Int -> Set Int -> Bool
memberOfUnion x s t = Set.member x (Set.union s t) == (Set.member x s || Set.member x t)

-- expect memberOfDifference: proved
{- STM contract memberOfDifference :: Ok -> Ok -> Ok -> {r | r} -}
memberOfDifference :: Int -> Set Int -> Set Int -> Bool
memberOfDifference x s t = Set.member x (Set.difference s t) == (Set.member x s && Set.notMember x t)

-- expect memberOfFromList: proved
{- STM contract memberOfFromList :: Ok -> Ok -> {r | r} -}
memberOfFromList :: Int -> [Int] -> Bool
memberOfFromList x xs = Set.member x (Set.fromList xs) == elem x xs

-- expect subsetOfInsert: proved
{- STM contract subsetOfInsert :: Ok -> Ok -> {r | r} -}
subsetOfInsert :: Int -> Set Int -> Bool
subsetOfInsert x s = s `Set.isSubsetOf` Set.insert x s

-- expect subsetMember: proved
{- STM contract subsetMember :: Ok -> Ok -> Ok -> {r | r} -}
subsetMember :: Int -> Set Int -> Set Int -> Bool
subsetMember x s t = not (s `Set.isSubsetOf` t && Set.member x s) || Set.member x t

-- expect disjointMove: proved
{- STM contract disjointMove :: Ok -> Ok -> Ok -> {r | r} -}
disjointMove :: Int -> Set Int -> Set Int -> Bool
disjointMove x s t = not (Set.disjoint s t) || Set.disjoint (Set.delete x s) (Set.insert x t)

-- expect sizeOfIntMap: proved
{- STM contract sizeOfIntMap :: Ok -> Ok -> {r | r} -}
sizeOfIntMap :: Int -> IntMap.IntMap a -> Bool
sizeOfIntMap k m = IntMap.size (IntMap.delete k m) <= IntMap.size m

-- expect memberOfIntSet: proved
{- STM contract memberOfIntSet :: Ok -> Ok -> {r | r} -}
memberOfIntSet :: Int -> IntSet.IntSet -> Bool
memberOfIntSet x s = IntSet.member x (IntSet.insert x s) && IntSet.size (IntSet.insert x s) >= 1

-- expect lengthOfSeq: proved
{- STM contract lengthOfSeq :: Ok -> Ok -> {r | r} -}
lengthOfSeq :: Int -> Seq Int -> Bool
lengthOfSeq x s = Seq.length (x <| (s |> x)) == Seq.length s + 2 && sum (s |> x) == sum s + x

-- expect lengthOfNonEmpty: proved
{- STM contract lengthOfNonEmpty :: Ok -> {r | r} -}
lengthOfNonEmpty :: NonEmpty Int -> Bool
lengthOfNonEmpty xs = NonEmpty.length xs > 0 && sum (NonEmpty.reverse xs) == sum (toList xs)

-- expect allOfTransfer: proved
{- STM contract allOfTransfer :: Ok -> Ok -> Ok -> {r | r} -}
allOfTransfer :: Int -> Int -> Map Int Int -> Bool
allOfTransfer a b m = not (all (>= 0) m && Map.findWithDefault 0 a m >= 5) || all (>= 0) (Map.adjust (+ 5) b (Map.adjust (subtract 5) a m))
