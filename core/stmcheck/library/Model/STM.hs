-- The stm package. A queue or a channel is one cell that holds a list, next to be read first.
module Model.STM where

import Model.Base
import Model.Concurrent (Weak)
import Model.List (length, null)
import Model.Number (fromIntegral)
import Model.Prim

atomically :: STM a -> IO a
atomically transaction = primAtomically transaction

retry :: STM a
retry = primRetry

orElse :: STM a -> STM a -> STM a
orElse first second = primOrElse first second

check :: Bool -> STM ()
check condition = if condition then primReturn () else primRetry

throwSTM :: e -> STM a
throwSTM exception = primThrow exception

catchSTM :: forall e a. STM a -> (e -> STM a) -> STM a
catchSTM body handler = primCatchSTM body handler

unsafeIOToSTM :: IO a -> STM a
unsafeIOToSTM action = primRelease "unsafeIOToSTM" action >> primAny

-- TVar

newTVar :: a -> STM (TVar a)
newTVar x = primNew x

newTVarIO :: a -> IO (TVar a)
newTVarIO x = primAtomically (newTVar x)

readTVar :: TVar a -> STM a
readTVar var = primRead var

readTVarIO :: TVar a -> IO a
readTVarIO var = primAtomically (readTVar var)

writeTVar :: TVar a -> a -> STM ()
writeTVar var x = primWrite var x

modifyTVar :: TVar a -> (a -> a) -> STM ()
modifyTVar var f = primBind (primRead var) (\x -> primWrite var (f x))

modifyTVar' :: TVar a -> (a -> a) -> STM ()
modifyTVar' var f = primBind (primRead var) (\x -> primWrite var $! f x)

stateTVar :: TVar s -> (s -> (a, s)) -> STM a
stateTVar var f = do
  before <- readTVar var
  let outcome = f before
  primMayForce outcome (writeTVar var (snd outcome)) -- since stm 2.5.2
  return (fst outcome)

swapTVar :: TVar a -> a -> STM a
swapTVar var new = do
  before <- readTVar var
  writeTVar var new
  return before

registerDelay :: Int -> IO (TVar Bool)
registerDelay _ = do
  var <- newTVarIO False
  primRelease "registerDelay" var
  return var

mkWeakTVar :: TVar a -> IO () -> IO (Weak (TVar a))

-- TMVar

mkWeakTMVar :: TMVar a -> IO () -> IO (Weak (TMVar a))

slot :: TMVar a -> STM (Maybe a)
slot box = primRead box

setSlot :: TMVar a -> Maybe a -> STM ()
setSlot box content = primWrite box content

newSlot :: Maybe a -> STM (TMVar a)
newSlot content = primNew content

newTMVar :: a -> STM (TMVar a)
newTMVar x = newSlot (Just x)

newTMVarIO :: a -> IO (TMVar a)
newTMVarIO x = primAtomically (newTMVar x)

newEmptyTMVar :: STM (TMVar a)
newEmptyTMVar = newSlot Nothing

newEmptyTMVarIO :: IO (TMVar a)
newEmptyTMVarIO = primAtomically newEmptyTMVar

readTMVar :: TMVar a -> STM a
readTMVar box = slot box >>= maybe retry return

tryReadTMVar :: TMVar a -> STM (Maybe a)
tryReadTMVar box = slot box

takeTMVar :: TMVar a -> STM a
takeTMVar box = readTMVar box <* setSlot box Nothing

tryTakeTMVar :: TMVar a -> STM (Maybe a)
tryTakeTMVar box = slot box >>= \content -> case content of
  Nothing -> return Nothing
  Just x -> setSlot box Nothing >> return (Just x)

putTMVar :: TMVar a -> a -> STM ()
putTMVar box x = slot box >>= \content -> case content of
  Nothing -> setSlot box (Just x)
  Just _ -> retry

tryPutTMVar :: TMVar a -> a -> STM Bool
tryPutTMVar box x = slot box >>= \content -> case content of
  Nothing -> setSlot box (Just x) >> return True
  Just _ -> return False

writeTMVar :: TMVar a -> a -> STM ()
writeTMVar box x = setSlot box (Just x)

swapTMVar :: TMVar a -> a -> STM a
swapTMVar box new = readTMVar box <* setSlot box (Just new)

isEmptyTMVar :: TMVar a -> STM Bool
isEmptyTMVar box = slot box >>= \content -> case content of
  Nothing -> return True
  Just _ -> return False

-- What queues and channels share

items :: queue a -> STM [a]
items queue = primRead queue

setItems :: queue a -> [a] -> STM ()
setItems queue xs = primWrite queue xs

newItems :: [a] -> STM (queue a)
newItems xs = primNew xs

pop :: queue a -> STM a
pop queue = items queue >>= \content -> case content of
  [] -> retry
  x : xs -> setItems queue xs >> return x

tryPop :: queue a -> STM (Maybe a)
tryPop queue = items queue >>= \content -> case content of
  [] -> return Nothing
  x : xs -> setItems queue xs >> return (Just x)

peek :: queue a -> STM a
peek queue = items queue >>= \content -> case content of
  [] -> retry
  x : _ -> return x

tryPeek :: queue a -> STM (Maybe a)
tryPeek queue = items queue >>= \content -> case content of
  [] -> return Nothing
  x : _ -> return (Just x)

pushBack :: queue a -> a -> STM ()
pushBack queue x = items queue >>= \xs -> setItems queue (xs ++ [x])

pushFront :: queue a -> a -> STM ()
pushFront queue x = items queue >>= \xs -> setItems queue (x : xs)

-- TQueue

newTQueue :: STM (TQueue a)
newTQueue = newItems []

newTQueueIO :: IO (TQueue a)
newTQueueIO = primAtomically newTQueue

readTQueue, peekTQueue :: TQueue a -> STM a
readTQueue queue = pop queue
peekTQueue queue = peek queue

tryReadTQueue, tryPeekTQueue :: TQueue a -> STM (Maybe a)
tryReadTQueue queue = tryPop queue
tryPeekTQueue queue = tryPeek queue

writeTQueue, unGetTQueue :: TQueue a -> a -> STM ()
writeTQueue queue x = pushBack queue x
unGetTQueue queue x = pushFront queue x

flushTQueue :: TQueue a -> STM [a]
flushTQueue queue = items queue <* setItems queue []

isEmptyTQueue :: TQueue a -> STM Bool
isEmptyTQueue queue = fmap null (items queue)

-- TBQueue

newTBQueue :: Natural -> STM (TBQueue a)
newTBQueue capacity = fmap (\queue -> TBQueue queue capacity) newTQueue

newTBQueueIO :: Natural -> IO (TBQueue a)
newTBQueueIO capacity = primAtomically (newTBQueue capacity)

readTBQueue, peekTBQueue :: TBQueue a -> STM a
readTBQueue bounded = within bounded pop
peekTBQueue (TBQueue queue _) = peek queue

tryReadTBQueue, tryPeekTBQueue :: TBQueue a -> STM (Maybe a)
tryReadTBQueue bounded = within bounded tryPop
tryPeekTBQueue (TBQueue queue _) = tryPeek queue

writeTBQueue, unGetTBQueue :: TBQueue a -> a -> STM ()
writeTBQueue bounded@(TBQueue queue _) x = awaitRoom bounded >> pushBack queue x
unGetTBQueue bounded@(TBQueue queue _) x = awaitRoom bounded >> pushFront queue x

-- An operation that knows that the queue holds no more than its capacity.
within :: TBQueue a -> (TQueue a -> STM b) -> STM b
within (TBQueue queue capacity) operation =
  items queue >>= \xs -> primGiven (length xs <= fromIntegral capacity) (operation queue)

awaitRoom :: TBQueue a -> STM ()
awaitRoom bounded = isFullTBQueue bounded >>= \full -> if full then retry else return ()

flushTBQueue :: TBQueue a -> STM [a]
flushTBQueue bounded = within bounded flushTQueue

lengthTBQueue :: TBQueue a -> STM Natural
lengthTBQueue bounded = fmap (\xs -> fromIntegral (length xs)) (within bounded items)

isEmptyTBQueue :: TBQueue a -> STM Bool
isEmptyTBQueue (TBQueue queue _) = isEmptyTQueue queue

isFullTBQueue :: TBQueue a -> STM Bool
isFullTBQueue (TBQueue queue capacity) =
  items queue >>= \xs -> return $! length xs >= fromIntegral capacity

-- TChan. Channels that share their writes are released, as no one cell describes them.

newTChan :: STM (TChan a)
newTChan = newItems []

newTChanIO :: IO (TChan a)
newTChanIO = primAtomically newTChan

newBroadcastTChan :: STM (TChan a)
newBroadcastTChan = do
  channel <- newTChan
  primRelease "newBroadcastTChan" channel
  return channel

newBroadcastTChanIO :: IO (TChan a)
newBroadcastTChanIO = primAtomically newBroadcastTChan

dupTChan :: TChan a -> STM (TChan a)
dupTChan channel = do
  copy <- newTChan
  primRelease "dupTChan" channel
  primRelease "dupTChan" copy
  return copy

cloneTChan :: TChan a -> STM (TChan a)
cloneTChan channel = do
  copy <- items channel >>= newItems
  primRelease "cloneTChan" channel
  primRelease "cloneTChan" copy
  return copy

readTChan, peekTChan :: TChan a -> STM a
readTChan channel = pop channel
peekTChan channel = peek channel

tryReadTChan, tryPeekTChan :: TChan a -> STM (Maybe a)
tryReadTChan channel = tryPop channel
tryPeekTChan channel = tryPeek channel

writeTChan, unGetTChan :: TChan a -> a -> STM ()
writeTChan channel x = pushBack channel x >> primBroadcast channel
unGetTChan channel x = pushFront channel x

isEmptyTChan :: TChan a -> STM Bool
isEmptyTChan channel = fmap null (items channel)

-- TSem

units :: TSem -> STM Integer
units semaphore = primRead semaphore

newTSem :: Integer -> STM TSem
newTSem !n = primNew n

waitTSem :: TSem -> STM ()
waitTSem semaphore = units semaphore >>= \n -> if n > 0 then primWrite semaphore (n - 1) else retry

signalTSem :: TSem -> STM ()
signalTSem semaphore = units semaphore >>= \n -> primWrite semaphore $! n + 1

signalTSemN :: Natural -> TSem -> STM ()
signalTSemN count semaphore = units semaphore >>= \n -> primWrite semaphore $! n + toInteger count
