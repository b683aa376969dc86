{-# LANGUAGE LambdaCase, PatternSynonyms #-}
module Main (main) where

import Control.Concurrent.STM
import qualified Data.IntMap as IntMap
import System.IO (Handle)
import System.IO.Unsafe (unsafePerformIO)

newtype Cents = Cents Int deriving (Eq, Ord)

data Till = Till {journal :: Handle, cash :: TVar Cents, hook :: TVar (Maybe (Int -> Int))}

{- STM invariant Till{cash} | cash >= Cents 0 -}

class Priced a where
  price :: a -> Int

instance Priced Cents where
  price (Cents n) = n

infixl 6 `less`
less, unused :: Cents -> Cents -> Cents
less a b = Cents (price a - price b)
unused = const

pattern Wanted :: Cents -> Maybe Cents
pattern Wanted amount <- Just amount

refund :: Till -> Maybe Cents -> IO ()
refund till wanted = case wanted of
  Nothing -> pure ()
  Just amount -> do
    let twice = case Just amount of Wanted same -> same
        pay = \case
          True -> modifyTVar' (cash till) (`less` twice)
          False -> clear
    atomically $ pay True >> clear
  where
    clear :: STM ()
    clear = writeTVar (hook till) Nothing

data Stack a = Stack {items :: TBQueue a, depth :: TVar Int, index :: TVar (IntMap.IntMap a)}

{- STM invariant Stack{..} | length items == depth && IntMap.size index <= depth -}

push :: Stack a -> a -> IO ()
push stack show = atomically (writeTBQueue (items stack) show)

slot :: TMVar String
slot = unsafePerformIO newEmptyTMVarIO
{-# NOINLINE slot #-}

{- STM invariant slot /= Just "" -}

post :: String -> IO ()
post = \text -> atomically . putTMVar slot $ text

limit :: TVar Int
limit = unsafePerformIO (newTVarIO 0)
{-# NOINLINE limit #-}

{- STM invariant limit > 0 -}

main :: IO ()
main = pure ()
