{-# LANGUAGE DataKinds, DeriveGeneric, OverloadedLabels, TypeApplications #-}
module Labels where

import Control.Concurrent.STM
import Control.Lens
import Data.Generics.Labels ()
import Data.Generics.Product (field)
import GHC.Generics (Generic)

data Usage = Usage {used :: Int, limit :: Int} deriving (Generic)

data Quota = Quota {usage :: TVar Usage, owner :: String} deriving (Generic)

{- STM invariant Quota{usage} | usage ^. #used <= usage ^. #limit -}

grow, spend, byType, byTypeBadly :: Quota -> IO ()
grow q = atomically $ modifyTVar' (q ^. #usage) (#limit +~ 1) -- expect: proved
spend q = atomically $ modifyTVar' (view #usage q) (#used %~ succ) -- expect: violated
byType q = atomically $ modifyTVar' (q ^. field @"usage") (field @"used" -~ 1) -- expect: proved
byTypeBadly q = atomically $ modifyTVar' (q ^. field @"usage") (field @"limit" .~ 0) -- expect: violated
