{-# LANGUAGE ScopedTypeVariables #-}

-- | Runs programs on many states, or on one, and prints a line about each.
module Oracle
  ( world, shown, set, into, transaction, function, tryMany, tryOne, serve
  , atomically, fromList, (==>)
  ) where

import Control.Concurrent.STM (STM, orElse, throwSTM)
import qualified Control.Concurrent.STM as STM
import Control.Exception
import Control.Monad
import Data.List (intercalate)
import qualified Data.Map as Map
import qualified Data.Set as Set
import Data.Word (Word8)
import GHC.Exts (fromList)
import Numeric.Natural (Natural)
import System.Environment (getEnv)
import System.IO
import System.Mem
import System.Timeout (timeout)

infixr 0 ==>
(==>) :: Bool -> Bool -> Bool
p ==> q = not p || q

into :: a -> (a -> b) -> b
into x f = f x

set :: STM.TVar a -> a -> IO ()
set cell = STM.atomically . STM.writeTVar cell

newtype Random a = Random (Word -> (a, Word))

instance Functor Random where fmap = liftM
instance Applicative Random where pure x = Random ((,) x); (<*>) = ap
instance Monad Random where
  Random f >>= g = Random (\seed -> let (x, next) = f seed; Random h = g x in h next)

draw :: Word -> Random a -> a
draw seed (Random f) = fst (f seed)

oneOf :: [a] -> Random a
oneOf options = Random $ \seed ->
  let next = seed * 6364136223846793005 + 1442695040888963407
   in (options !! (fromIntegral (next `div` 2 ^ 33) `mod` length options), next)

class Show a => Sample a where sample :: Random a
instance Sample () where sample = pure ()
instance Sample Bool where sample = oneOf [False, True]
instance Sample Char where sample = oneOf "ab"
instance Sample Int where sample = oneOf [[0, 1], [0 .. 3], [-3 .. 4], [-12 .. 20]] >>= oneOf
instance Sample Integer where sample = toInteger <$> (sample :: Random Int)
instance Sample Natural where sample = fromInteger . abs <$> sample
instance Sample Word8 where sample = oneOf ([0 .. 5] ++ [100, 127, 128, 199, 200, 201] ++ [252 .. 255])
instance Sample Double where sample = fraction [1e-30, 1e-17, 2 ^ 53, 1e17]
instance Sample Float where sample = fraction [1e-4, 2 ^ 24]
instance Sample a => Sample [a] where sample = oneOf [0, 0, 1, 1, 2, 2, 3, 4, 7] >>= (`replicateM` sample)
instance (Sample a, Sample b) => Sample (a, b) where sample = (,) <$> sample <*> sample
instance (Ord a, Sample a) => Sample (Set.Set a) where sample = Set.fromList <$> sample
instance (Ord k, Sample k, Sample a) => Sample (Map.Map k a) where sample = Map.fromList <$> sample

-- | None is so large or small that a few operations overflow.
fraction :: Fractional a => [a] -> Random a
fraction extremes = do
  size <- oneOf [[0, 1], [0.5, 2, 3], map ((/ 10) . fromInteger) [1 .. 30], extremes] >>= oneOf
  oneOf [size, size, negate size]

data Ending = Committed | Retried deriving Show
instance Exception Ending

-- | Never blocks, and ends the run, so that the state is seen as this transaction left it.
atomically :: STM a -> IO a
atomically action = STM.atomically (action `orElse` throwSTM Retried) >> throwIO Committed

data Result a = Value a | Crash | Endless | Ended Ending | Thrown

-- | Allocation is the clock, so that runs repeat; the timeout is for a loop that allocates nothing.
attempt :: IO a -> IO (Result a)
attempt action = either classify (maybe Endless Value) <$> try (timeout 5000000 limited)
  where
    limited = (setAllocationCounter 4000000 >> enableAllocationLimit >> action) `finally` disableAllocationLimit
    classify problem
      | Just ending <- fromException problem = Ended ending
      | Just AllocationLimitExceeded <- fromException problem = Endless
      | Just NonTermination <- fromException problem = Endless
      | Just StackOverflow <- fromException problem = Endless
      | Just (_ :: ErrorCall) <- fromException problem = Crash
      | Just (_ :: ArithException) <- fromException problem = Crash
      | Just (_ :: PatternMatchFail) <- fromException problem = Crash
      | otherwise = Thrown

-- | A field's name, whether it is guarded, and its contents.
shown :: Show a => String -> Bool -> a -> (String, Bool, String)
shown name isGuarded value = (name, isGuarded, show value)

data World record state = World
  { make :: state -> IO record
  , look :: record -> IO state
  , fields :: state -> [(String, Bool, String)]
  , holds :: state -> Bool
  , follows :: state -> state -> Bool
  , allowed :: [state]
  }

world ::
  Sample state => (state -> IO record) -> (record -> IO state) -> (state -> [(String, Bool, String)]) ->
  (state -> Bool) -> (state -> state -> Bool) -> (state -> state) -> IO (World record state)
world make' look' fields' holds' follows' repair =
  World make' look' fields' holds' follows' <$> collect 80 [repair (draw seed sample) | seed <- [1000003, 2000006 .. 3000000000]]
  where
    collect wanted (state : rest) | wanted > (0 :: Int) = do
      verdict <- attempt (evaluate (length (show state) `seq` holds' state))
      case verdict of
        Value True -> (state :) <$> collect (wanted - 1) rest
        _ -> collect wanted rest
    collect _ _ = pure []

-- | An input is the states of the distinct records, and the other arguments.
data Subject state values = Subject
  { states :: [state]
  , mostRecords :: Int
  , run :: [state] -> values -> IO (String, [String])
  }

transaction :: World record state -> Int -> (record -> record -> values -> IO a) -> Subject state values
transaction w records action = Subject (allowed w) records go
  where
    go before _ | not (all (holds w) before) = pure ("not-allowed", [])
    go before values = do
      made <- mapM (make w) before
      ending <- attempt (action (head made) (last made) values)
      case ending of
        Ended Committed -> mapM (look w) made >>= judge before
        Ended Retried -> pure ("retries", [])
        Thrown -> pure ("throws", [])
        Crash -> pure ("crashes", [])
        Endless -> pure ("diverges", [])
        Value _ -> pure ("not-reached", [])
    judge before after = do
      contents <- forM [(i, f) | (i, state) <- zip [0 :: Int ..] after, f <- fields w state] $ \(i, (name, isGuarded, text)) -> do
        result <- attempt (text <$ evaluate (length text))
        pure (show i ++ " " ++ name, isGuarded, result)
      kept <- attempt (evaluate (all (holds w) after && and (zipWith (follows w) before after)))
      let outcome
            | or [True | (_, True, Crash) <- contents] = "stores-crash"
            | Value False <- kept = "breaks"
            | or [True | (_, True, Endless) <- contents] = "stores-endless"
            | Value True <- kept = "keeps"
            | otherwise = "breaks"
          text (Value value) = value
          text Crash = "undefined"
          text _ = "_"
      pure (outcome, [label ++ "=" ++ text result | (label, _, result) <- contents])

function :: (values -> Bool) -> (values -> result) -> (values -> result -> Bool) -> Subject () values
function pre f post = Subject [()] 1 go
  where
    go _ values | not (pre values) = pure ("not-allowed", [])
    go _ values = do
      result <- attempt (evaluate (f values))
      outcome <- case result of
        Value value -> verdict <$> attempt (evaluate (post values value))
        Endless -> pure "diverges"
        _ -> pure "crashes"
      pure (outcome, [])
    verdict (Value True) = "keeps"
    verdict _ = "breaks"

-- | The first failure and its input; else how many runs were made, and how many were judged.
tryMany :: (Show state, Sample values) => Subject state values -> Word -> Int -> IO [String]
tryMany subject seed count
  | null (states subject) = pure ["no-state"]
  | otherwise = go 0 0 0 (draw seed (replicateM count input))
  where
    input = do
      records <- oneOf [1, mostRecords subject, mostRecords subject]
      (,) <$> replicateM records (oneOf (states subject)) <*> sample
    go (runs :: Int) (kept :: Int) (endless :: Int) (next : rest) | endless < 10 = do
      (outcome, after) <- uncurry (run subject) next
      if outcome `elem` ["crashes", "stores-crash", "stores-endless", "breaks"]
        then pure (outcome : show next : after)
        else go (runs + 1) (kept + fromEnum (outcome == "keeps")) (endless + fromEnum (outcome == "diverges")) rest
    go runs kept _ _ = pure ["passes", show runs, show kept]

-- | Each state is given as a change to an allowed one, since a report leaves out what does not matter.
tryOne :: Subject state values -> [state -> state] -> values -> IO [String]
tryOne subject changes values = uncurry (:) <$> run subject (map ($ head (states subject)) changes) values

serve :: [(String, IO [String])] -> IO ()
serve jobs = do
  hSetBuffering stdout LineBuffering
  done <- read <$> getEnv "JOBS_DONE"
  forM_ (drop done jobs) $ \(name, job) -> job >>= putStrLn . intercalate "\t" . (name :)
