{-# LANGUAGE RankNTypes #-}
module ThroughALens (Studio, muchLouder) where

import Control.Applicative (Const (..))
import Control.Concurrent.STM

data Studio = Studio {_volume :: TVar Int, _name :: String}

{- STM invariant Studio{_volume} | _volume <= 11 -}

volume :: Functor f => (TVar Int -> f (TVar Int)) -> Studio -> f Studio
volume k s = fmap (\v -> s {_volume = v}) (k (_volume s))

look :: ((a -> Const a a) -> s -> Const a s) -> s -> a
look l s = getConst (l Const s)

-- expect muchLouder: violated
muchLouder :: Studio -> IO ()
muchLouder s = atomically $ modifyTVar' (look volume s) (max 11 . succ)
