-- stm-chans: queues and channels that can be closed.
module Model.Closable where

import Model.Base
import Model.List (length)
import Model.Prim
import Model.STM

data TMQueue a = TMQueue (TVar Bool) (TQueue a)
data TMChan a = TMChan (TVar Bool) (TChan a)
data TBMQueue a = TBMQueue (TVar Bool) (TQueue a) Int

-- Waits while it is open and empty. Nothing once it is closed and empty.
awaiting :: TVar Bool -> STM (Maybe a) -> STM (Maybe a)
awaiting closed attempt = polling closed attempt >>= \found -> case found of
  Nothing -> return Nothing
  Just Nothing -> retry
  Just (Just x) -> return (Just x)

polling :: TVar Bool -> STM (Maybe a) -> STM (Maybe (Maybe a))
polling closed attempt = readTVar closed >>= \isClosed ->
  if isClosed then fmap (fmap Just) attempt else fmap Just attempt

whileOpen :: TVar Bool -> STM () -> STM ()
whileOpen closed action = readTVar closed >>= \isClosed -> if isClosed then return () else action

-- TMQueue

newTMQueue :: STM (TMQueue a)
newTMQueue = liftA2 TMQueue (newTVar False) newTQueue

newTMQueueIO :: IO (TMQueue a)
newTMQueueIO = primAtomically newTMQueue

readTMQueue, peekTMQueue :: TMQueue a -> STM (Maybe a)
readTMQueue (TMQueue closed queue) = awaiting closed (tryPop queue)
peekTMQueue (TMQueue closed queue) = awaiting closed (tryPeek queue)

tryReadTMQueue, tryPeekTMQueue :: TMQueue a -> STM (Maybe (Maybe a))
tryReadTMQueue (TMQueue closed queue) = polling closed (tryPop queue)
tryPeekTMQueue (TMQueue closed queue) = polling closed (tryPeek queue)

writeTMQueue, unGetTMQueue :: TMQueue a -> a -> STM ()
writeTMQueue (TMQueue closed queue) x = whileOpen closed (writeTQueue queue x)
unGetTMQueue (TMQueue closed queue) x = whileOpen closed (pushFront queue x)

closeTMQueue :: TMQueue a -> STM ()
closeTMQueue (TMQueue closed _) = writeTVar closed True

isClosedTMQueue, isEmptyTMQueue :: TMQueue a -> STM Bool
isClosedTMQueue (TMQueue closed _) = readTVar closed
isEmptyTMQueue (TMQueue _ queue) = isEmptyTQueue queue

-- TMChan

newTMChan :: STM (TMChan a)
newTMChan = liftA2 TMChan (newTVar False) newTChan

newTMChanIO :: IO (TMChan a)
newTMChanIO = primAtomically newTMChan

readTMChan, peekTMChan :: TMChan a -> STM (Maybe a)
readTMChan (TMChan closed queue) = awaiting closed (tryPop queue)
peekTMChan (TMChan closed queue) = awaiting closed (tryPeek queue)

tryReadTMChan, tryPeekTMChan :: TMChan a -> STM (Maybe (Maybe a))
tryReadTMChan (TMChan closed queue) = polling closed (tryPop queue)
tryPeekTMChan (TMChan closed queue) = polling closed (tryPeek queue)

writeTMChan, unGetTMChan :: TMChan a -> a -> STM ()
writeTMChan (TMChan closed queue) x = whileOpen closed (writeTChan queue x)
unGetTMChan (TMChan closed queue) x = whileOpen closed (pushFront queue x)

closeTMChan :: TMChan a -> STM ()
closeTMChan (TMChan closed _) = writeTVar closed True

isClosedTMChan, isEmptyTMChan :: TMChan a -> STM Bool
isClosedTMChan (TMChan closed _) = readTVar closed
isEmptyTMChan (TMChan _ queue) = isEmptyTChan queue

-- TBMQueue

newTBMQueue :: Int -> STM (TBMQueue a)
newTBMQueue capacity =
  liftA2 (\closed queue -> TBMQueue closed queue capacity) (newTVar False) newTQueue

newTBMQueueIO :: Int -> IO (TBMQueue a)
newTBMQueueIO capacity = primAtomically (newTBMQueue capacity)

readTBMQueue, peekTBMQueue :: TBMQueue a -> STM (Maybe a)
readTBMQueue (TBMQueue closed queue _) = awaiting closed (tryPop queue)
peekTBMQueue (TBMQueue closed queue _) = awaiting closed (tryPeek queue)

tryReadTBMQueue, tryPeekTBMQueue :: TBMQueue a -> STM (Maybe (Maybe a))
tryReadTBMQueue (TBMQueue closed queue _) = polling closed (tryPop queue)
tryPeekTBMQueue (TBMQueue closed queue _) = polling closed (tryPeek queue)

writeTBMQueue, unGetTBMQueue :: TBMQueue a -> a -> STM ()
writeTBMQueue bounded x = tryWriteTBMQueue bounded x >>= \written -> case written of
  Just False -> retry
  _ -> return ()
unGetTBMQueue (TBMQueue closed queue _) x = whileOpen closed (pushFront queue x)

closeTBMQueue :: TBMQueue a -> STM ()
closeTBMQueue (TBMQueue closed _ _) = writeTVar closed True

isClosedTBMQueue, isEmptyTBMQueue :: TBMQueue a -> STM Bool
isClosedTBMQueue (TBMQueue closed _ _) = readTVar closed
isEmptyTBMQueue (TBMQueue _ queue _) = isEmptyTQueue queue

tryWriteTBMQueue :: TBMQueue a -> a -> STM (Maybe Bool)
tryWriteTBMQueue bounded@(TBMQueue closed queue _) x = readTVar closed >>= \isClosed ->
  if isClosed then return Nothing else isFullTBMQueue bounded >>= \isFull ->
    if isFull then return (Just False) else pushBack queue x >> return (Just True)

isFullTBMQueue :: TBMQueue a -> STM Bool
isFullTBMQueue bounded = fmap (<= 0) (freeSlotsTBMQueue bounded)

freeSlotsTBMQueue :: TBMQueue a -> STM Int
freeSlotsTBMQueue (TBMQueue _ queue capacity) = items queue >>= \xs -> return $! capacity - length xs
