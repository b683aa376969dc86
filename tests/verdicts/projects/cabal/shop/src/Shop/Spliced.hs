{-# LANGUAGE RecordWildCards, TemplateHaskell #-}
module Shop.Spliced where

import Control.Concurrent.STM
import Control.Lens
import qualified Data.Vector as V
import Elsewhere (Options (..), score, withRunner, (???))
import Types.Stock

data Settings = Settings {_step :: Int}

makeLenses ''Settings

plain :: Stock -> IO ()
plain s = atomically (modifyTVar' (level s) (+ 1)) -- expect: proved

generated, bounded, quoted, doubtful :: Stock -> Settings -> IO ()
generated s c = atomically (modifyTVar' (level s) (+ c ^. step)) -- expect: violated
bounded s c = atomically (modifyTVar' (level s) (+ abs (c ^. step + 1))) -- expect: proved
quoted s c = atomically (modifyTVar' (level s) (+ abs (c `score` c + 1))) -- expect: proved
doubtful s c = atomically $ modifyTVar' (level s) $ (+) $ abs 1 + c ??? c -- expect: unknown

opened :: Stock -> Options -> IO ()
opened s options = print n >> atomically (modifyTVar' (level s) (+ 1)) -- expect: proved
  where
    n = abs limit
    Options {..} = options

ranked :: Stock -> IO ()
ranked s = withRunner $ \run -> do
  True <- run (pure True)
  'a' <- run (pure 'a')
  atomically (modifyTVar' (level s) (+ 1)) -- expect: proved

{- STM contract sameLength :: Ok -> {r | r} -}
sameLength :: V.Vector Int -> Bool
sameLength v = V.length (v >> v) == V.length v -- expect sameLength: unknown

{- STM contract leftUnit :: Ok -> {r | r} -}
leftUnit :: V.Vector Int -> Bool
leftUnit v = V.length (v >> pure 1) == V.length (pure 1 :: V.Vector Int) -- expect leftUnit: unknown

{- STM contract mapped :: Ok -> Ok -}
mapped :: V.Vector Int -> Int
mapped v = V.sum (fmap (div 1) v) -- expect mapped: not-proved

{- STM contract stored :: Ok -> Ok -}
stored :: V.Vector Int -> V.Vector Int
stored v = div 1 <$> v -- expect stored: not-proved
