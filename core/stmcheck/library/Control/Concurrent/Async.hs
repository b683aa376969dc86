module Control.Concurrent.Async
  ( Async, AsyncCancelled(..), asyncThreadId, waitSTM, waitCatchSTM, pollSTM, waitEitherSTM, async
  , asyncBound, asyncOn, asyncWithUnmask, withAsync, withAsyncBound, withAsyncWithUnmask, wait
  , waitCatch, poll, waitAny, waitAnyCancel, waitAnyCatch, waitAnyCatchCancel, waitEither
  , waitEitherCancel, waitEither_, waitBoth, cancel, uninterruptibleCancel, cancelWith, link, link2
  , race, race_, concurrently, concurrently_, mapConcurrently, mapConcurrently_, forConcurrently
  , forConcurrently_, replicateConcurrently, replicateConcurrently_, waitAnySTM
  , waitAnyCatchSTM
  ) where

import Model.Async
