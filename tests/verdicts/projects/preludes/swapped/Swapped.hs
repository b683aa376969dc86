module Swapped (Line, newLine, serve, rotate, skip) where

data Line = Line {waiting :: TVar [Int], size :: TVar Int}
{- STM invariant Line{waiting, size} | size == length waiting -}

newLine :: MonadIO m => m Line
newLine = Line <$> newTVarIO (one 1) <*> newTVarIO 1 -- expect: proved

-- Here `tail` takes a NonEmpty, and `cycle []` is empty.
serve, rotate, skip :: MonadIO m => Line -> m ()
serve line = atomically $ whenJustM (viaNonEmpty tail <$> readTVar (waiting line)) $ \rest -> do -- expect: proved
  writeTVar (waiting line) rest
  modifyTVar' (size line) pred
rotate line = atomically $ whenM (null <$> readTVar (waiting line)) $ -- expect: proved
  writeTVar (waiting line) (cycle [])
skip line = atomically $ do -- expect: violated may-crash
  rest <- viaNonEmpty tail <$> readTVar (waiting line)
  writeTVar (waiting line) (rest ?: error "nobody")
  modifyTVar' (size line) pred
