-- Exceptions in IO. Which one is thrown is not tracked: a handler may run at any point of its
-- body, with any value.
module Model.Exception where

import Model.Base
import Model.Prim

class Exception e where
  toException :: e -> SomeException
  fromException :: SomeException -> Maybe e
  displayException :: e -> String

data ErrorCall = ErrorCall String deriving (Eq, Ord)
data AssertionFailed = AssertionFailed String
data BlockedIndefinitelyOnSTM = BlockedIndefinitelyOnSTM
data BlockedIndefinitelyOnMVar = BlockedIndefinitelyOnMVar
data AsyncException = StackOverflow | HeapOverflow | ThreadKilled | UserInterrupt deriving (Eq, Ord)
data ArithException
  = Overflow | Underflow | LossOfPrecision | DivideByZero | Denormal | RatioZeroDenominator
  deriving (Eq, Ord)

instance Exception ErrorCall
instance Exception AssertionFailed
instance Exception BlockedIndefinitelyOnSTM
instance Exception BlockedIndefinitelyOnMVar
instance Exception ArithException

throw :: Exception e => e -> a
throw exception = primRaise exception

assert :: Bool -> a -> a
-- With -O, GHC drops it.
assert condition x = primMayForce (if condition then () else primCrash "a failed `assert`") x

throwIO :: Exception e => e -> IO a
throwIO exception = primRelease "throwIO" exception >> primStop

-- The value is forced when the action runs, not when it is built.
evaluate :: a -> IO a
evaluate x = return () >>= \_ -> return $! x

catch :: Exception e => IO a -> (e -> IO a) -> IO a
catch body handler = primCatch body (primGuess >>= handler)

handle :: Exception e => (e -> IO a) -> IO a -> IO a
handle handler body = catch body handler

try :: Exception e => IO a -> IO (Either e a)
try body = primCatch (fmap Right body) (fmap Left primGuess)

catchJust :: Exception e => (e -> Maybe b) -> IO a -> (b -> IO a) -> IO a
catchJust select body handler = catch body (\exception -> maybe primStop handler (select exception))

handleJust :: Exception e => (e -> Maybe b) -> (b -> IO a) -> IO a -> IO a
handleJust select handler body = catchJust select body handler

tryJust :: Exception e => (e -> Maybe b) -> IO a -> IO (Either b a)
tryJust select body = catchJust select (fmap Right body) (\chosen -> return (Left chosen))

data Handler a = forall e. Exception e => Handler (e -> IO a)

catches :: IO a -> [Handler a] -> IO a
catches body handlers = primCatch body (anyHandler handlers)

anyHandler :: [Handler a] -> IO a
anyHandler [] = primStop
anyHandler (Handler handler : others) = primEither (primGuess >>= handler) (anyHandler others)

onException :: IO a -> IO b -> IO a
onException body cleanUp = primCatch body (cleanUp >> primStop)

finally :: IO a -> IO b -> IO a
finally body cleanUp = onException body cleanUp <* cleanUp

bracket :: IO a -> (a -> IO b) -> (a -> IO c) -> IO c
bracket acquire release use = acquire >>= \resource -> finally (use resource) (release resource)

bracket_ :: IO a -> IO b -> IO c -> IO c
bracket_ acquire release use = acquire >> finally use release

bracketOnError :: IO a -> (a -> IO b) -> (a -> IO c) -> IO c
bracketOnError acquire release use =
  acquire >>= \resource -> onException (use resource) (release resource)

mask, uninterruptibleMask :: ((forall a. IO a -> IO a) -> IO b) -> IO b
mask body = body id
uninterruptibleMask body = body id

mask_, uninterruptibleMask_, interruptible :: IO a -> IO a
interruptible body = body
mask_ body = body
uninterruptibleMask_ body = body
