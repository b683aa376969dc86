{-# LANGUAGE FlexibleContexts, GeneralizedNewtypeDeriving, ScopedTypeVariables, TypeApplications #-}
module Effects where

import Control.Applicative
import Control.Concurrent
import Control.Concurrent.STM
import Control.Exception
import qualified Control.Monad.Catch as Catch
import Control.Monad.Except
import Control.Monad.Reader
import Control.Monad.State.Strict
import Control.Monad.Trans.Maybe
import qualified Control.Monad.Writer.Strict as Writer
import Data.Array.MArray
import Debug.Trace

data Account = Account {balance :: TVar Int}

{- STM invariant Account{..} | balance >= 0 -}

data Full = Full deriving Show
instance Exception Full

add :: TVar Int -> Int -> STM ()
add var n = modifyTVar' var (+ n)

-- Exceptions

bracketed, badRelease, restored, badlyRestored, handlers, applied, weak :: Account -> IO ()
bracketed a = bracket (pure (balance a)) (\v -> atomically (add v 1)) (\_ -> yield)  -- expect: proved
badRelease a = bracket (pure (balance a)) (\v -> atomically (add v (-1))) (\_ -> yield)  -- expect: violated
restored a = mask $ \restore -> restore getLine >> restore (atomically (add (balance a) 1))  -- expect: proved
badlyRestored a = mask $ \restore -> restore getLine >> restore (atomically (add (balance a) (-1)))  -- expect: violated
handlers a = yield `catches` [Handler (\Full -> yield), Handler (\(_ :: IOException) -> atomically (add (balance a) (-1)))]  -- expect: violated
applied a = atomically (catchSTM @Full (add (balance a) (-1) >> throwSTM Full) (\_ -> pure ()))  -- expect: proved
weak a = void (mkWeakTVar (balance a) yield)  -- expect: not-proved

lifted :: (Catch.MonadMask m, MonadIO m) => Account -> m ()
lifted a = pure () `Catch.finally` liftIO (atomically (add (balance a) (-1)))  -- expect: violated

undone :: Account -> IO ()
undone a = atomically ((add (balance a) (-1) >> Catch.throwM Full) `Catch.catch` \Full -> pure ())  -- expect: proved

-- Transformers over IO

newtype App a = App (ReaderT Account (ExceptT String IO) a)
  deriving (Functor, Applicative, Monad, MonadIO, MonadReader Account, MonadError String)

tested, recovered :: Int -> App ()
tested n = do
  when (n < 0) (throwError "negative")
  var <- asks balance
  liftIO (atomically (add var n))  -- expect: proved
recovered n = do
  when (n < 0) (throwError "negative") `catchError` \_ -> pure ()
  var <- asks balance
  liftIO (atomically (add var n))  -- expect: violated

looped, serving :: [Int] -> App ()
looped ns = forM_ ns $ \n -> asks balance >>= \var -> liftIO (atomically (add var (abs n)))  -- expect: proved
serving _ = forever (asks balance >>= \var -> liftIO (atomically (add var (-1))))  -- expect: violated

spend :: ReaderT (TVar Int) IO ()
spend = ReaderT (\var -> atomically (add var (-1)))  -- expect: violated

viaEnvironment, viaError, viaState, viaOutput, counted :: Account -> IO ()
viaEnvironment a = runReaderT spend (balance a)
viaError a = runExceptT (throwError (balance a)) >>= either (\v -> atomically (add v (-1))) pure  -- expect: violated
viaState a = evalStateT (get >>= \v -> lift (atomically (add v (-1)))) (balance a)  -- expect: violated
viaOutput a = Writer.execWriterT (Writer.tell [balance a]) >>= mapM_ (\v -> atomically (add v (-1)))  -- expect: violated
counted a = flip evalStateT (-1) $ do
  modify (+ 2)
  n <- get
  liftIO (atomically (add (balance a) n))  -- expect: proved

cleanedUp :: Account -> ExceptT String IO ()
cleanedUp a = throwError "no" `Catch.onError` liftIO (atomically (add (balance a) (-1)))  -- expect: violated

maybeAdd :: Account -> Int -> MaybeT IO ()
maybeAdd a n = guard (n > 0) >> lift (atomically (add (balance a) n))  -- expect: proved

-- Transformers over STM. An error, unlike an exception, undoes no write.

early, late, inReader, fallBack :: Account -> Int -> IO ()
early a n = void . atomically . runExceptT $ do  -- expect: proved
  now <- lift (readTVar (balance a))
  when (now < n) (throwError "too much")
  lift (add (balance a) (negate n))
late a n = void . atomically . runExceptT $ do  -- expect: violated
  lift (add (balance a) (negate n))
  now <- lift (readTVar (balance a))
  when (now < 0) (throwError "too much")
inReader a n = atomically (runReaderT (ask >>= \v -> lift (add v (abs n))) (balance a))  -- expect: proved
fallBack a _ = void (atomically (runMaybeT ((lift (add (balance a) (-1)) >> empty) <|> pure ())))  -- expect: violated

-- Monads that are not known

stored :: MonadState (TVar Int) m => Account -> m ()
stored a = put (balance a)  -- expect stored: not-proved

thrown :: MonadError (TVar Int) m => Account -> m ()
thrown a = throwError (balance a)  -- expect thrown: not-proved

refused :: (MonadError String m, MonadIO m) => Account -> Int -> m ()
refused a n = when (n < 0) (throwError "negative") >> liftIO (atomically (add (balance a) n))  -- expect: proved

-- Arrays and traces

fromArray, pastTheEnd, traced, badTrace :: Account -> IO ()
fromArray a = atomically $ do  -- expect: proved
  array <- newListArray (0, 2) [1, -2, 3] :: STM (TArray Int Int)
  writeArray array 1 2
  readArray array 1 >>= add (balance a)
pastTheEnd a = atomically $ do  -- expect: violated
  add (balance a) 1
  array <- newArray (0, 2) 1 :: STM (TArray Int Int)
  readArray array 3 >>= add (balance a)
traced a = atomically (traceM "adding" >> add (balance a) (trace "one" 1))  -- expect: proved
badTrace a = atomically (add (balance a) (trace (head []) 1))  -- expect: violated

anyArray :: Account -> TArray Int Int -> IO ()
anyArray a array = atomically $ do  -- expect: not-violated
  (low, high) <- getBounds array
  when (low <= high) (readArray array low >>= add (balance a) . abs)
