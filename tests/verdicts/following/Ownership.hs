module Ownership (module Ownership) where

import Control.Concurrent
import Control.Concurrent.STM
import Control.Monad
import Data.IORef

newtype Level = Level (TVar Int)

{- STM invariant Level v | v >= 0 -}

data Pair = Pair {left :: TVar Int, right :: TVar Int, note :: String, spare :: TVar Int}

{- STM invariant Pair{left, right} | left == right -}

-- expect fromOutside: unknown
fromOutside :: TVar Int -> Level
fromOutside = Level

-- expect keptByThread: not-proved
keptByThread :: IO Level
keptByThread = do
  v <- newTVarIO 0
  _ <- forkIO (forever (atomically (writeTVar v (-1))))
  return (Level v)

-- expect keptByRef: not-proved
keptByRef :: IORef [TVar Int] -> IO Level
keptByRef ref = do
  v <- newTVarIO 0
  modifyIORef ref (v :)
  return (Level v)

-- expect keptByCaller: not-proved
keptByCaller :: IO (Level, TVar Int)
keptByCaller = do
  v <- newTVarIO 0
  return (Level v, v)

-- expect keptByVariable: not-proved
keptByVariable :: TVar (Maybe (TVar Int)) -> STM Level
keptByVariable box = do
  v <- newTVar 0
  writeTVar box (Just v)
  return (Level v)

-- expect twoOwners: not-proved
twoOwners :: IO (Level, Level, Pair)
twoOwners = do
  v <- newTVarIO 0
  w <- newTVarIO 0
  s <- newTVarIO 0
  return (Level v, Level s, Pair v w "" s)

-- expect stolen: not-proved
stolen :: Pair -> Level
stolen p = Level (left p)

-- expect alsoSpare: not-proved
alsoSpare :: IO Pair
alsoSpare = do
  a <- newTVarIO 0
  b <- newTVarIO 0
  return (Pair a b "" a)

-- expect setUpFirst: proved
setUpFirst :: Int -> IO Pair
setUpFirst n = do
  a <- newTVarIO 0
  b <- newTVarIO 1
  atomically (writeTVar a n)
  atomically (writeTVar b n)
  Pair a b "" <$> newTVarIO 0

-- expect setUpBadly: violated invariant-broken
setUpBadly :: IO Level
setUpBadly = do
  v <- newTVarIO 0
  atomically (modifyTVar v (subtract 1))
  return (Level v)

afterwards :: IO Level
afterwards = do
  v <- newTVarIO 0
  let l = Level v  -- expect: proved
  atomically (writeTVar v (-1))  -- expect: violated invariant-broken
  return l

madeInThread :: IO ()
madeInThread = do
  v <- newTVarIO 0
  _ <- forkIO (raise (Level v))  -- expect: proved
  atomically (modifyTVar v (subtract 1))  -- expect: violated invariant-broken

raise :: Level -> IO ()
raise (Level v) = atomically (modifyTVar v (+ 1))  -- expect: proved

-- expect renamed: proved
renamed :: Pair -> Pair
renamed p = p {note = "new"}

-- expect crossed: not-proved
crossed :: Pair -> Pair -> Pair
crossed p q = p {right = right q}

-- expect byChoice: proved
byChoice :: Bool -> IO Level
byChoice big = Level <$> if big then newTVarIO 100 else newTVarIO 1

-- expect many: proved
many :: Int -> IO [Level]
many n = replicateM n (Level <$> newTVarIO 3)

-- expect undefinedStart: violated may-crash
undefinedStart :: [Int] -> IO Level
undefinedStart xs = Level <$> newTVarIO (abs (head xs))

unguarded :: Pair -> IO ()
unguarded p = atomically (writeTVar (spare p) 3)  -- expect: unchecked

bareIsOther :: Pair -> TVar Int -> IO ()
bareIsOther p v = atomically (readTVar (left p) >>= writeTVar v . (+ 1))  -- expect: proved

eitherSide :: Pair -> Bool -> IO ()
eitherSide p side = atomically (modifyTVar (if side then left p else spare p) (+ 1))  -- expect: violated

swapAll, copy :: Pair -> Pair -> IO ()
swapAll p q = atomically $ do  -- expect: proved
  readTVar (left p) >>= swapTVar (left q) >>= writeTVar (left p)
  readTVar (right p) >>= swapTVar (right q) >>= writeTVar (right p)
copy p q = atomically $ do  -- expect: proved
  x <- readTVar (left p)
  writeTVar (left q) x
  writeTVar (right q) =<< readTVar (right p)

data Shape = Open (TVar Int) | Closed Int

{- STM invariant Open n | n > 0 -}

grow, shrink :: Shape -> IO ()
grow s = atomically $ case s of { Open n -> modifyTVar n (* 2); Closed _ -> pure () }  -- expect: proved
shrink s = atomically $ case s of { Open n -> modifyTVar n (`div` 2); Closed _ -> pure () }  -- expect: violated

data Range = Range Int Int

{- STM invariant Range low high | low <= high -}

-- expect widen: proved
widen :: Range -> Range
widen (Range a b) = Range (a - 1) (b + 1)

-- expect narrow: violated invariant-broken
narrow :: Range -> Range
narrow (Range a b) = Range (a + 1) (b - 1)

setWidth :: Range -> Level -> IO ()
setWidth (Range a b) (Level v) = atomically (writeTVar v (b - a))  -- expect: proved

data Counts = Counts {hits :: TVar Int, misses :: TVar Int}
data Cache = Cache {counts :: Counts, requests :: TVar Int}

{- STM invariant Cache{..} | hits counts + misses counts == requests -}

hit, forget :: Cache -> IO ()
hit c = atomically (modifyTVar (hits (counts c)) (+ 1) >> modifyTVar (requests c) (+ 1))  -- expect: proved
forget c = resetCounts (counts c)

resetCounts :: Counts -> IO ()
resetCounts c = atomically (writeTVar (hits c) 0)  -- expect: violated invariant-broken

-- expect newCache: proved
newCache :: IO Cache
newCache = Cache <$> (Counts <$> newTVarIO 0 <*> newTVarIO 0) <*> newTVarIO 0

newtype Pool = Pool [TVar Int]

{- STM invariant Pool slots | all (\slot -> slot >= 0) slots -}  -- expect: unknown

drainFirst :: Pool -> IO ()
drainFirst (Pool slots) = atomically (mapM_ (`writeTVar` (-1)) (take 1 slots))  -- expect: not-proved
