-- The async package. What a thread returns is released, and whoever waits for it gets a guess.
module Model.Async where

import Model.Base
import Model.Concurrent (ThreadId)
import Model.Exception (Exception)
import Model.Monad (asum, mapM_)
import Model.Prim
import Model.STM

-- The variable is filled when the thread ends.
data Async a = Async {asyncThreadId :: ThreadId, ending :: TMVar (Either SomeException a)}

data AsyncCancelled = AsyncCancelled

instance Eq (Async a)
instance Ord (Async a)
instance Functor Async

child :: IO a -> IO ()
child thread = primFork thread >> primMayRethrow thread

spawn :: IO a -> IO ()
spawn thread = child (thread >>= primRelease "async")

-- The threads that were started may be over by now.
joined :: IO ()
joined = primGuess

async, asyncBound :: IO a -> IO (Async a)
async thread = spawn thread >> primAny
asyncBound thread = async thread

asyncOn :: Int -> IO a -> IO (Async a)
asyncOn _ thread = async thread

asyncWithUnmask :: ((forall b. IO b -> IO b) -> IO a) -> IO (Async a)
asyncWithUnmask thread = async (thread id)

withAsync, withAsyncBound :: IO a -> (Async a -> IO b) -> IO b
withAsync thread use = async thread >>= use >>= \result -> joined >> return result
withAsyncBound thread use = withAsync thread use

withAsyncWithUnmask :: ((forall c. IO c -> IO c) -> IO a) -> (Async a -> IO b) -> IO b
withAsyncWithUnmask thread use = withAsync (thread id) use

waitCatchSTM :: Async a -> STM (Either SomeException a)
waitCatchSTM thread = readTMVar (ending thread)

pollSTM :: Async a -> STM (Maybe (Either SomeException a))
pollSTM thread = tryReadTMVar (ending thread)

waitSTM :: Async a -> STM a
waitSTM thread = waitCatchSTM thread >>= either throwSTM return

waitAnySTM :: [Async a] -> STM (Async a, a)
waitAnySTM threads = asum (map (\thread -> fmap ((,) thread) (waitSTM thread)) threads)

waitAnyCatchSTM :: [Async a] -> STM (Async a, Either SomeException a)
waitAnyCatchSTM threads = asum (map (\thread -> fmap ((,) thread) (waitCatchSTM thread)) threads)

waitEitherSTM :: Async a -> Async b -> STM (Either a b)
waitEitherSTM left right = orElse (fmap Left (waitSTM left)) (fmap Right (waitSTM right))

wait :: Async a -> IO a
wait _ = primGuess

waitCatch :: Async a -> IO (Either SomeException a)
waitCatch _ = primGuess

poll :: Async a -> IO (Maybe (Either SomeException a))
poll _ = primGuess

waitAny, waitAnyCancel :: [Async a] -> IO (Async a, a)
waitAny _ = primGuess
waitAnyCancel _ = primGuess

waitAnyCatch, waitAnyCatchCancel :: [Async a] -> IO (Async a, Either SomeException a)
waitAnyCatch _ = primGuess
waitAnyCatchCancel _ = primGuess

waitEither, waitEitherCancel :: Async a -> Async b -> IO (Either a b)
waitEither _ _ = primGuess
waitEitherCancel _ _ = primGuess

waitBoth :: Async a -> Async b -> IO (a, b)
waitBoth _ _ = primGuess

waitEither_, link2 :: Async a -> Async b -> IO ()
waitEither_ _ _ = joined
link2 _ _ = return ()

cancel, uninterruptibleCancel, link :: Async a -> IO ()
cancel _ = joined
uninterruptibleCancel _ = joined
link _ = return ()

cancelWith :: Exception e => Async a -> e -> IO ()
cancelWith _ exception = primRelease "cancelWith" exception >> joined

race :: IO a -> IO b -> IO (Either a b)
race left right = spawn left >> spawn right >> primGuess

race_, concurrently_ :: IO a -> IO b -> IO ()
race_ left right = child left >> child right >> joined
concurrently_ left right = child left >> child right >> joined

concurrently :: IO a -> IO b -> IO (a, b)
concurrently left right = spawn left >> spawn right >> primGuess

mapConcurrently :: Traversable t => (a -> IO b) -> t a -> IO (t b)
mapConcurrently f t = mapM_ (\x -> spawn (f x)) t >> primGuess

forConcurrently :: Traversable t => t a -> (a -> IO b) -> IO (t b)
forConcurrently t f = mapConcurrently f t

mapConcurrently_ :: Foldable f => (a -> IO b) -> f a -> IO ()
mapConcurrently_ f t = mapM_ (\x -> child (f x)) t >> joined

forConcurrently_ :: Foldable f => f a -> (a -> IO b) -> IO ()
forConcurrently_ t f = mapConcurrently_ f t

replicateConcurrently :: Int -> IO a -> IO [a]
replicateConcurrently n thread = if n <= 0 then return [] else spawn thread >> primGuess

replicateConcurrently_ :: Int -> IO a -> IO ()
replicateConcurrently_ n thread = if n <= 0 then return () else child thread >> joined
