{-# LANGUAGE GADTs #-}
-- GADTs implies MonoLocalBinds, so `shift` has one type, and 200 + 100 wraps.
module LocalAtOneType (Gauge, open, closed) where

import Control.Concurrent.STM
import Data.Word (Word8)

data Gauge = Gauge { level :: TVar Integer, small :: TVar Word8 }
{- STM invariant Gauge{level} | level >= 100 -}

open :: Gauge -> Bool -> IO ()
open g up = atomically $ do -- expect: violated
  let shift x = if up then x + 100 else x
  modifyTVar' (small g) shift
  writeTVar (level g) (toInteger (shift 200))

closed :: Gauge -> IO ()
closed g = atomically $ do -- expect: proved
  let shift x = x + 100
  modifyTVar' (small g) shift
  writeTVar (level g) (toInteger (shift 200))
