module InHouse (counter) where

import Control.Concurrent.Class.MonadSTM (MonadLabelledSTM, modifyTVar')
import House hiding (modifyTVar')

{- STM invariant in counter | count >= 0 -}
counter :: MonadLabelledSTM m => m (m (), m ())
counter = do
  count <- named "count" (0 :: Integer)
  pure
    ( atomically $ modifyTVar' count succ -- expect: proved
    , atomically $ modifyTVar' count pred -- expect: violated invariant-broken
    )
