module InUniversum (Note, append, blank) where

import Universum

data Note = Note {text :: TVar Text, width :: TVar Int}
{- STM invariant Note{text, width} | width == length text -}

append :: MonadIO m => Note -> Text -> m ()
append note more = atomically $ unless (null more) $ do -- expect: proved
  modifyTVar' (text note) (<> more)
  modifyTVar' (width note) (+ length more)

blank :: Note -> IO ()
blank note = atomically $ writeTVar (text note) "" -- expect: violated invariant-broken
