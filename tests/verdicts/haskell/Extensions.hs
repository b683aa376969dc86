{-# LANGUAGE BlockArguments, DeriveTraversable, DuplicateRecordFields, GADTs #-}
{-# LANGUAGE GeneralizedNewtypeDeriving, LambdaCase, MultiWayIf, NamedFieldPuns #-}
{-# LANGUAGE PatternSynonyms, RankNTypes, RecordWildCards, ScopedTypeVariables #-}
{-# LANGUAGE TypeApplications, ViewPatterns, DataKinds, KindSignatures, TypeFamilies #-}
module Extensions where

import Control.Concurrent.STM
import Data.Foldable (Foldable (..))
import Data.Word
import Prelude hiding (length, sum)

data Stock where
  Stock :: {level :: TVar Int, name :: String} -> Stock

{- STM invariant Stock{level} | level >= 0 -}

-- Pattern synonyms

data Order = Order Int Bool

pattern Urgent :: Int -> Order
pattern Urgent n = Order n True

pattern Positive :: Int -> Int
pattern Positive n <- (\x -> if x > 0 then Just x else Nothing -> Just n)

pattern Shifted :: Int -> Int
pattern Shifted n <- (subtract 10 -> n) where Shifted n = n + 10

pattern Range {low, high} = (low, high)

pattern a :> b = Left (a, b)

pattern Top :: Word8
pattern Top = 255

addPositive, addAny, addShifted :: Stock -> Int -> STM ()
addPositive s (Positive n) = modifyTVar' (level s) (+ n) -- expect addPositive: proved
addPositive _ _ = pure ()
addAny s (Shifted n) = modifyTVar' (level s) (+ n) -- expect addAny: violated
addShifted s (Positive n) = writeTVar (level s) (Shifted (n - 11)) -- expect addShifted: proved
addShifted _ _ = pure ()

onlyUrgent :: Stock -> Order -> STM ()
onlyUrgent s (Urgent n) = writeTVar (level s) (abs n) -- expect onlyUrgent: violated may-crash

width :: Stock -> (Int, Int) -> STM ()
width s r@Range {..} -- expect width: proved
  | low <= high, a :> b <- high :> low = writeTVar (level s) (a - b)
  | otherwise = writeTVar (level s) 0

{- STM contract selected :: {r | r == 2} -}
selected :: Int
selected = high Range {high = 2, low = 1} -- expect selected: proved

{- STM contract wraps :: {r | r} -}
wraps :: Bool
wraps = Top + 1 == 0 -- expect wraps: proved

-- Refinement

data Width a where
  Narrow :: Width Word8
  Wide :: Width Int

{- STM contract grows :: Ok -> Ok -> {r | r} -}
grows :: Width a -> a -> Bool
grows Narrow x = x + 1 > x -- expect grows: not-proved
grows Wide x = x + 1 > x

{- STM contract largest :: Ok -> Any -}
largest :: Width a -> a
largest Narrow = 255 + 2
largest Wide = 255 + 2

{- STM contract both :: {r | r == (1, 257)} -}
both :: (Word8, Int)
both = (largest Narrow, largest Wide) -- expect both: proved

{- STM contract fallsThrough :: {r | r == 256} -}
fallsThrough :: Int
fallsThrough = next Wide 255 -- expect fallsThrough: proved
  where
    next :: Num a => Width a -> a -> a
    next Narrow x | x > 3 = x
    next _ x = x + 1

data Command r where
  Restock :: Int -> Command ()
  Count :: Command Int

serve, serveBadly :: Stock -> Command r -> STM r
serve Stock {level} = \case -- expect serve: proved
  Restock n -> modifyTVar' level (+ abs n)
  Count -> readTVar level
serveBadly Stock {level} = \case -- expect serveBadly: violated
  Restock n -> modifyTVar' level (+ n)
  Count -> readTVar level

data Equal a = (a ~ Word8) => Equal

{- STM contract byEquality :: Ok -> Ok -> {r | r} -}
byEquality :: Equal a -> a -> Bool
byEquality Equal x = x + 1 > x -- expect byEquality: not-proved

-- Higher ranks, existentials and type-level code

data Some = forall a. Some a (a -> Int)

hidden :: Stock -> Some -> STM ()
hidden s (Some _ _) = writeTVar (level s) 1 -- expect hidden: proved

twice :: (forall a. STM a -> STM a) -> Stock -> STM ()
twice wrap s = do
  n <- wrap (readTVar (level s))
  wrap (writeTVar (level s) (n + 1)) -- expect twice: not-proved

data Mode = Fast | Slow

type family Amount (m :: Mode) where
  Amount m = Int

newtype Tagged (m :: Mode) = Tagged Int

tagged :: Stock -> Tagged 'Fast -> Amount 'Slow -> STM ()
tagged s (Tagged n) _ = writeTVar (level s) (abs n) -- expect tagged: proved

convert :: forall b a. (Integral a, Num b) => a -> b
convert = fromIntegral

{- STM contract converted :: {r | r} -}
converted :: Bool
converted = convert @Word8 @Int 256 == 0 -- expect converted: proved

-- Deriving

data Pair a = Pair Int a [a] | None deriving (Functor, Foldable, Traversable)

newtype Box a = Box a deriving (Functor, Foldable)

newtype Log = Log [Int] deriving (Eq, Semigroup, Monoid)

newtype Cents = Cents Int deriving (Eq, Ord, Num)

{- STM contract folded :: {r | r == [2, 3, 4, 2, 3, 7]} -}
folded :: [Int]
folded = toList (fmap (+ 1) p) ++ [sum (fmap (* 2) (Box 1)), length p, foldl' (+) 1 p] -- expect folded: proved
  where p = Pair 9 1 [2, 3]

{- STM contract visited :: {r | r == Just [2, 4]} -}
visited :: Maybe [Int]
visited = toList <$> traverse (Just . (* 2)) (Pair 9 1 [2]) -- expect visited: proved

{- STM contract joined :: {r | r == Log [1, 2]} -}
joined :: Log
joined = Log [1] <> mempty <> Log [2] -- expect joined: proved

{- STM contract raise :: c:Ok -> {r | r > c} -}
raise :: Cents -> Cents
raise c = c + 1 -- expect raise: proved

-- Records and blocks

data Rules = Rules {(<+>) :: Int, name :: String}

byOperator :: Stock -> Rules -> STM ()
byOperator s Rules {(<+>) = n} = writeTVar (level s) (n - (<+>) Rules {(<+>) = n, name = ""}) -- expect byOperator: proved

blocks :: Stock -> Int -> IO ()
blocks Stock {..} (abs -> n) = atomically do -- expect blocks: proved
  held <- readTVar level
  if | held >= n -> writeTVar level (held - n)
     | otherwise -> retry

class Cost a where
  cost :: a -> Int
  cost _ = 1

instance Cost Bool
instance Cost Order where cost (Order n _) = n

type Shelf = Stock

byDefault, byInstance :: Shelf -> STM ()
byDefault s = writeTVar (level s) (cost True) -- expect byDefault: proved
byInstance s = writeTVar (level s) (cost (Urgent (-1))) -- expect byInstance: violated
