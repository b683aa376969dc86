{-# LANGUAGE RecordWildCards, NamedFieldPuns, LambdaCase, ScopedTypeVariables, TupleSections, BangPatterns #-}
module Everyday (module Everyday) where
import Control.Concurrent
import Control.Concurrent.STM
import Control.Monad
import Data.Maybe
import Data.List
import qualified Data.Map as M
import qualified Data.Set as S
import qualified Data.Sequence as Q
import Data.Sequence (Seq(..), (|>), ViewL(..))
import System.IO.Unsafe

data RW = RW { readers :: TVar Int, writer :: TVar Bool }
{- STM invariant RW{..} | readers >= 0 && (writer ==> readers == 0) -}

-- expect acqR: proved
acqR :: RW -> STM ()
acqR RW{..} = readTVar writer >>= check . not >> modifyTVar' readers succ

-- expect relR: violated
relR :: RW -> STM ()
relR RW{..} = modifyTVar' readers pred

-- expect acqW: proved
acqW :: RW -> STM ()
acqW RW{..} = do { r <- readTVar readers; w <- readTVar writer; guard (r == 0 && not w); writeTVar writer True }

data BQ a = BQ { q :: TBQueue a, n :: TVar Int }
{- STM invariant BQ{..} | length q == n -}

-- expect newBQ: proved
newBQ :: IO (BQ a)
newBQ = BQ <$> newTBQueueIO 10 <*> newTVarIO 0

-- expect push: proved
push :: BQ a -> a -> STM ()
push b x = writeTBQueue (q b) x *> modifyTVar (n b) (+1)

-- expect unpop: violated
unpop :: BQ a -> a -> STM ()
unpop b = unGetTBQueue (q b)

-- expect flush: proved
flush :: BQ a -> STM [a]
flush b = do { xs <- flushTBQueue (q b); modifyTVar (n b) (subtract (length xs)); pure xs }

data SQ = SQ { items :: TVar (Seq Int), cnt :: TVar Int }
{- STM invariant SQ{..} | Q.length items == cnt -}

-- expect enq: proved
enq :: SQ -> Int -> STM ()
enq s x = modifyTVar (items s) (|> x) >> modifyTVar (cnt s) (+1)

-- expect deq: proved
deq :: SQ -> STM Int
deq s = readTVar (items s) >>= \v -> case Q.viewl v of { EmptyL -> retry; x :< r -> writeTVar (items s) r >> modifyTVar (cnt s) pred >> pure x }

-- expect deq2: proved
deq2 :: SQ -> STM Int
deq2 s = readTVar (items s) >>= \case { Empty -> retry; x :<| r -> writeTVar (items s) r >> modifyTVar (cnt s) pred >> pure x }

data St = Idle | Busy Int | Done deriving (Eq, Ord, Show)
data Job = Job { st :: TVar St, owner :: TMVar ThreadId }
{- STM invariant Job{..} | isJust owner == (st /= Idle && st /= Done) -}
{- STM invariant Job{st} | old st == Done ==> st == Done -}
claim, steal :: Job -> IO ()
claim j = myThreadId >>= \me -> atomically $ readTVar (st j) >>= \s -> when (s == Idle) (putTMVar (owner j) me >> writeTVar (st j) (Busy 0))  -- expect: proved
steal j = myThreadId >>= \me -> atomically $ putTMVar (owner j) me >> writeTVar (st j) (Busy 0)  -- expect: violated

data Uniq = Uniq { next :: TVar Int, used :: TVar [Int] }
{- STM invariant Uniq{..} | all (< next) used && nub used == used -}

-- expect fresh: proved
fresh :: Uniq -> STM Int
fresh u = do { k <- stateTVar (next u) (\k -> (k, k+1)); modifyTVar (used u) (k:); pure k }

-- expect release: not-violated
release :: Uniq -> Int -> STM ()
release u k = modifyTVar (used u) (filter (/= k))

data Pool = Pool { free, busy :: TVar (S.Set Int), cap :: Int }
{- STM invariant Pool{..} | S.size free + S.size busy == cap && S.null (S.intersection free busy) -}

-- expect take1: proved
take1 :: Pool -> STM Int
take1 p = do
  f <- readTVar (free p)
  case S.minView f of
    Nothing -> retry
    Just (x, r) -> writeTVar (free p) r >> modifyTVar (busy p) (S.insert x) >> pure x

-- expect give: proved
give :: Pool -> Int -> STM ()
give p x = do { b <- readTVar (busy p); when (x `S.member` b) $ writeTVar (busy p) (S.delete x b) >> modifyTVar (free p) (S.insert x) }

-- expect giveBad: violated
giveBad :: Pool -> Int -> STM ()
giveBad p x = modifyTVar (busy p) (S.delete x) >> modifyTVar (free p) (S.insert x)

data Reg = Reg { byId :: TVar (M.Map Int String), nextId :: TVar Int }
{- STM invariant Reg{..} | all (< nextId) (M.keys byId) -}

-- expect reg: proved
reg :: Reg -> String -> STM ()
reg r s = do { i <- readTVar (nextId r); writeTVar (nextId r) (i+1); modifyTVar (byId r) (M.insert i s) }

-- expect unreg: proved
unreg :: Reg -> Int -> STM ()
unreg r i = modifyTVar (byId r) (M.delete i)

data Hi = Hi { xs :: TVar [Int], best :: TVar Int }
{- STM invariant Hi{..} | best == foldr max 0 xs -}

-- expect addHi: proved
addHi :: Hi -> Int -> STM ()
addHi h x = modifyTVar (xs h) (++ [x]) >> modifyTVar (best h) (max x)

data Cart = Cart { ls :: TVar [(String, Int, Int)], tot :: TVar Int }
{- STM invariant Cart{..} | tot == sum [p * k | (_, p, k) <- ls] -}

-- expect addLine: proved
addLine :: Cart -> String -> Int -> Int -> STM ()
addLine c s p k = modifyTVar (ls c) (++ [(s,p,k)]) >> modifyTVar (tot c) (+ p*k)

-- expect dropLine: proved
dropLine :: Cart -> String -> STM ()
dropLine c s = do { (a,b) <- partition (\(t,_,_) -> t == s) <$> readTVar (ls c); writeTVar (ls c) b; modifyTVar (tot c) (subtract (sum (map (\(_,p,k) -> p*k) a))) }

data Ring = Ring { sz :: Int, pos :: TVar Int }
{- STM invariant Ring{..} | sz > 0 && 0 <= pos && pos < sz -}

-- expect adv: proved
adv :: Ring -> Int -> STM ()
adv r k = modifyTVar' (pos r) (\p -> (p + k) `mod` sz r)

-- expect adv2: violated
adv2 :: Ring -> Int -> STM ()
adv2 r k = modifyTVar' (pos r) (\p -> (p + k) `rem` sz r)

g1 :: TMVar Int
g1 = unsafePerformIO newEmptyTMVarIO
g2 :: TVar Bool
g2 = unsafePerformIO $ newTVarIO False
{- STM invariant g2 == isJust g1 -} -- expect: proved
gp :: IO ()
gp = atomically (putTMVar g1 1 >> writeTVar g2 True) -- expect: proved
gq :: IO ()
gq = void $ atomically (tryTakeTMVar g1) -- expect: violated

data Hist = Hist { past :: TVar [Int] }
{- STM invariant Hist{..} | old past `isSuffixOf` past -}

-- expect note: proved
note :: Hist -> Int -> STM ()
note h x = modifyTVar (past h) (x:)
data Log = Log { lg :: TVar [Int] }
{- STM invariant Log{..} | old lg `isPrefixOf` lg -}

-- expect note2: proved
note2 :: Log -> Int -> STM ()
note2 h x = modifyTVar (lg h) (++ [x])

-- expect peekLog: proved
peekLog :: Log -> STM [Int]
peekLog = readTVar . lg

data Lru = Lru { lim :: Int, recent :: TVar [String] }
{- STM invariant Lru{..} | lim >= 0 && length recent <= lim -}

-- expect touch: proved
touch :: Lru -> String -> STM ()
touch l s = modifyTVar (recent l) (take (lim l) . (s:) . delete s)
