{-# LANGUAGE RecordWildCards, ScopedTypeVariables, BangPatterns, RankNTypes, ExistentialQuantification, TypeApplications #-}
module Evasions (module Evasions) where
import Control.Concurrent
import Control.Concurrent.STM
import Control.Monad
import Control.Exception
import Data.Coerce
import Data.Function
import Data.IORef
import Data.Word
import Data.Int
import Numeric.Natural
import qualified Data.Map as M
import System.IO.Unsafe
import GHC.Conc (unsafeIOToSTM)
import Debug.Trace

newtype L = L (TVar Int)
{- STM invariant L v | v >= 0 -}

-- expect viaCoerce: not-proved
viaCoerce :: L -> IO ()
viaCoerce l = atomically (writeTVar (coerce l :: TVar Int) (-1))

-- expect mkCoerce: not-proved
mkCoerce :: IO L
mkCoerce = coerce <$> newTVarIO (-1 :: Int)

-- expect viaFix: not-proved
viaFix :: L -> IO ()
viaFix (L v) = fix $ \k -> atomically (modifyTVar v pred) >> k

-- expect viaUnsafe: not-proved
viaUnsafe :: L -> Int
viaUnsafe (L v) = unsafePerformIO (atomically (swapTVar v (-1)))

-- expect viaInterleave: not-proved
viaInterleave :: L -> IO ()
viaInterleave (L v) = unsafeInterleaveIO (atomically (writeTVar v (-1))) >>= evaluate
data Ex = forall a. Ex (TVar a) a
viaEx :: L -> IO ()
viaEx (L v) = runEx (Ex v (-1))

-- expect runEx: not-proved
runEx :: Ex -> IO ()
runEx (Ex t x) = atomically (writeTVar t x)
poke :: TVar a -> a -> IO ()
poke t x = atomically (writeTVar t x)  -- expect: violated
viaPoly :: L -> IO ()
viaPoly (L v) = poke v (-1)

-- expect viaMap: not-proved
viaMap :: L -> M.Map Int (TVar Int) -> Int -> IO ()
viaMap (L v) m k = mapM_ (\t -> atomically (writeTVar t (-1))) (M.lookup k (M.insert 1 v m))

-- expect viaMVar: not-proved
viaMVar :: L -> IO ()
viaMVar (L v) = newMVar v >>= takeMVar >>= \t -> atomically (writeTVar t (-1))

-- expect viaIOInSTM: not-proved
viaIOInSTM :: L -> IO ()
viaIOInSTM (L v) = atomically (unsafeIOToSTM (pure (-1)) >>= writeTVar v)

-- expect viaTrace: proved
viaTrace :: L -> IO ()
viaTrace (L v) = atomically (writeTVar v (trace "x" 1))

-- expect seqLoop: not-proved
seqLoop :: L -> IO ()
seqLoop (L v) = atomically (writeTVar v (let x = x + 1 in x))

-- expect lenInf: not-proved
lenInf :: L -> IO ()
lenInf (L v) = atomically (writeTVar v (length [1 :: Int ..]))

-- expect zipInf: not-violated
zipInf :: L -> [Int] -> IO ()
zipInf (L v) xs = atomically (writeTVar v (sum (map fst (zip [0 ..] xs))))

-- expect w64: violated
w64 :: L -> Word8 -> IO ()
w64 (L v) w = atomically (writeTVar v (fromIntegral (w + 1) - fromIntegral w))

-- expect minB: not-proved
minB :: L -> Int8 -> IO ()
minB (L v) w = atomically (writeTVar v (fromIntegral (abs w)))

-- expect pow: violated may-crash
pow :: L -> Int -> IO ()
pow (L v) n = atomically (writeTVar v (2 ^ n))

-- expect sq: proved
sq :: L -> Int -> IO ()
sq (L v) n = atomically (writeTVar v (n ^ 2))

-- expect g: not-violated
g :: L -> Int -> Int -> IO ()
g (L v) a b = atomically (writeTVar v (gcd a b))

-- expect dbl: not-proved
dbl :: L -> Double -> IO ()
dbl (L v) d = atomically (writeTVar v (if d / d == d / d then 0 else -1))
data Odd = Odd Int
instance Eq Odd where _ == _ = False

-- expect oddEq: violated
oddEq :: L -> Odd -> IO ()
oddEq (L v) d = atomically (writeTVar v (if [d] == [d] then 0 else -1))

-- expect shadow: violated
shadow :: L -> Int -> IO ()
shadow (L v) n = atomically (writeTVar v (abs n)) where abs = id

-- expect idx: violated may-crash
idx :: L -> [Int] -> IO ()
idx (L v) xs = atomically (writeTVar v (abs (xs !! 2)))

-- expect mx: violated may-crash
mx :: L -> M.Map Int Int -> IO ()
mx (L v) m = atomically (writeTVar v (abs (m M.! 3)))

-- expect sameVar: proved
sameVar :: L -> L -> IO ()
sameVar (L a) (L b) = atomically $ when (a /= b) $ do { x <- readTVar a; check (x > 0); writeTVar b 0; modifyTVar a pred }

-- expect fin: violated
fin :: L -> IO ()
fin (L v) = mask $ \restore -> restore (threadDelay 1) `finally` atomically (modifyTVar v pred)

-- expect uni: not-proved
uni :: L -> IORef Int -> IO ()
uni (L v) r = readIORef r >>= atomically . writeTVar v

-- expect refOk: proved
refOk :: L -> IORef Int -> IO ()
refOk (L v) r = readIORef r >>= \n -> when (n > 0) (atomically (writeTVar v n))

-- expect twoReads: not-proved
twoReads :: L -> IORef Int -> IO ()
twoReads (L v) r = do { a <- readIORef r; b <- readIORef r; when (a > 0) (atomically (writeTVar v b)) }

-- expect twoTx: violated
twoTx :: L -> TVar Int -> IO ()
twoTx (L v) r = do { a <- readTVarIO r; b <- readTVarIO r; when (a > 0) (atomically (writeTVar v b)) }

-- expect lazyRec: proved
lazyRec :: IO L
lazyRec = do { v <- newTVarIO 3; let { mk = L }; pure (mk v) }

-- expect twiceMk: not-proved
twiceMk :: IO [L]
twiceMk = do { v <- newTVarIO 3; forM [1 .. 10 :: Int] (\_ -> atomically (modifyTVar v (subtract 5)) >> pure (L v)) }

data P = P { pa :: TVar Int, pb :: TVar Int }
{- STM invariant P{..} | pa + pb == 0 -}
-- expect swapped: not-proved
swapped :: P -> P
swapped (P a b) = P b a

-- expect stmTwice: not-proved
stmTwice :: STM P
stmTwice = let mk = newTVar 0 in mk >>= \v -> P v <$> pure v

-- expect stmOk: proved
stmOk :: STM P
stmOk = let mk = newTVar 0 in P <$> mk <*> mk
data Box = Box { cur :: TVar P }

-- expect inner: violated
inner :: Box -> IO ()
inner b = atomically $ readTVar (cur b) >>= \p -> modifyTVar (pa p) (+1)

-- expect innerOk: proved
innerOk :: Box -> IO ()
innerOk b = atomically $ do { p <- readTVar (cur b); modifyTVar (pa p) (+1); q <- readTVar (cur b); modifyTVar (pb q) pred }

-- expect innerSplit: violated
innerSplit :: Box -> IO ()
innerSplit b = do { p <- readTVarIO (cur b); atomically $ do { modifyTVar (pa p) (+1); q <- readTVar (cur b); modifyTVar (pb q) pred } }

-- expect replaceIt: proved
replaceIt :: Box -> IO ()
replaceIt b = atomically $ (P <$> newTVar 1 <*> newTVar (-1)) >>= writeTVar (cur b)

-- expect fixUp: proved
fixUp :: STM P
fixUp = do { p <- P <$> newTVar 0 <*> newTVar 0; modifyTVar (pa p) succ; modifyTVar (pb p) pred; pure p }

-- expect spoil: violated
spoil :: STM P
spoil = do { p <- P <$> newTVar 0 <*> newTVar 0; modifyTVar (pa p) succ; pure p }
data Jobs = Jobs (TQueue (STM ()))

-- expect enqueueBad: not-proved
enqueueBad :: Jobs -> P -> IO ()
enqueueBad (Jobs q) p = atomically (writeTQueue q (modifyTVar (pa p) succ))
class Act a where act :: a -> P -> STM ()
instance Act () where act _ p = writeTVar (pa p) 1  -- expect: violated invariant-broken

-- expect viaClass: not-proved
viaClass :: Act a => a -> P -> IO ()
viaClass a p = atomically (act a p)

data N = N (TVar Natural) (TVar [Natural])
{- STM invariant N t xs | t == sum xs -}
-- expect popN: proved
popN :: N -> STM ()
popN (N t xs) = readTVar xs >>= \l -> case l of { [] -> retry; y : r -> writeTVar xs r >> modifyTVar' t (subtract y) }

{- STM contract ack :: {m | m >= 0} -> {n | n >= 0} -> {r | r > 0} -}
-- expect ack: proved
ack :: Int -> Int -> Int
ack 0 n = n + 1
ack m 0 = ack (m - 1) 1
ack m n = ack (m - 1) (ack m (n - 1))
{- STM contract mc :: Ok -> {r | r >= 91} -}
-- expect mc: proved
mc :: Int -> Int
mc n = if n > 100 then n - 10 else mc (mc (n + 11))
{- STM contract mymap :: ({x | x > 0} -> {y | y > 0}) -> {xs | all (> 0) xs} -> {r | all (> 0) r} -}
-- expect mymap: proved
mymap :: (Int -> Int) -> [Int] -> [Int]
mymap _ [] = []
mymap f (x : xs) = f x : mymap f xs
{- STM contract upto :: {n | n >= 0} -> {r | length r == n} -}
-- expect upto: proved
upto :: Int -> [Int]
upto 0 = []
upto n = n : upto (n - 1)
{- STM contract sumTo :: {n | n >= 0} -> {r | 2 * r == n * (n + 1)} -}
-- expect sumTo: not-violated
sumTo :: Int -> Int
sumTo n = go 0 n where { go acc 0 = acc; go acc k = go (acc + k) (k - 1) }
