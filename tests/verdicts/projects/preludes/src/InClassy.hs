module InClassy (Book, enter, overwrite) where

import ClassyPrelude

data Book = Book {pages :: TVar (HashMap Int Text), count :: TVar Int}
{- STM invariant Book{pages, count} | count == length pages -}

enter, overwrite :: Book -> Int -> Text -> IO ()
enter book key page = atomically $ do -- expect: proved
  known <- member key <$> readTVar (pages book)
  modifyTVar' (pages book) (insertMap key page)
  unless known $ modifyTVar' (count book) (+ 1)
overwrite book key page = atomically $ do -- expect: violated invariant-broken
  modifyTVar' (pages book) (insertMap key page)
  modifyTVar' (count book) (+ 1)
