{-# LANGUAGE DataKinds, OverloadedLabels, TemplateHaskell, TypeFamilies, UndecidableInstances #-}
module Meter where

import Control.Concurrent.STM
import Optics

data Reading = Reading {readingNow :: Int, readingPeak :: Int}
makeFieldLabels ''Reading

data Panel = Panel {_reading :: Reading, _lit :: Bool}
makeLenses ''Panel

newtype Meter = Meter {panel :: TVar Panel}
makeFieldLabelsNoPrefix ''Meter

{- STM invariant Meter{panel} | panel ^. reading % #now <= panel ^. reading % #peak -}

current :: Lens' Panel Int
current = reading % #now

fall, rise :: Meter -> IO ()
fall m = atomically $ modifyTVar' (m ^. #panel) (over current pred . set lit True) -- expect: proved
rise m = atomically $ modifyTVar' (view #panel m) (current %~ succ) -- expect: violated
