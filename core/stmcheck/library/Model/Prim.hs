-- What the evaluators know by name. A signature with no equation is a primitive.
-- Lists, tuples, the unit and the arrow belong to this module too.
module Model.Prim where

data Bool = False | True
data Ordering = LT | EQ | GT
data Maybe a = Nothing | Just a

data Char
data Int
data Integer
data Natural
data Word
data Word8
data Word16
data Word32
data Word64
data Int8
data Int16
data Int32
data Int64

data IO a
data STM a
data SomeException

-- Cells. They hold an `a`, a `Maybe a`, an `[a]`, an `[a]` and an Integer.
data TVar a
data TMVar a
data TQueue a
data TChan a
data TSem

data TBQueue a = TBQueue (TQueue a) Natural

-- Crashes; the argument, a string literal, is a noun phrase for the report.
primCrash :: [Char] -> a
-- Crashes with an exception, which a handler may get.
primRaise :: e -> a

-- `seq` in some releases or builds, and `const id` in others.
primMayForce :: a -> b -> b

-- The second argument. The first is known to be True, whatever the solver might think.
primGiven :: Bool -> a -> a

-- Forces all of a value.
primDefined :: a -> Bool
-- False, where the argument would crash or loop. In doubt, the first is False and the second True.
primHolds, primMayHold :: Bool -> Bool

-- On any type that is modelled by integers. Results wrap, or crash, as the type demands.
-- The divisor is not zero. `primEqual` also compares cells.
primAdd, primSubtract, primMultiply, primDiv, primMod, primQuot, primRem :: a -> a -> a
primEqual, primLess, primAtMost :: a -> a -> Bool
primConvert :: a -> b
primMinBound, primMaxBound :: a

-- On Double, Float and Rational. The string literal names an `Operation` of `logic/reals.py`.
primUnary :: [Char] -> a -> b
primBinary :: [Char] -> a -> b -> c
-- Whether the type is one of those three; and whether it is Double or Float, or a newtype of one.
-- The argument is not forced.
primIsReal, primIsFloating :: a -> Bool
-- Whether a value holds no NaN and no infinity. It is forced only if its type can hold one.
primFinite :: a -> Bool

-- Whether values of this type that compare as equal are the same. The argument is not forced.
primHasPlainOrder :: a -> Bool

-- Whether a list is plainly the result of `Model.HashMap.shuffled`; and if so, what it was given.
primIsShuffled :: [a] -> Bool
primUnshuffled :: [a] -> [a]

-- Whether a list is plainly `repeat x`, or `[x ..]` at Int or Integer; and if so, that `x`.
primIsRepeat, primIsCount :: [a] -> Bool
primStart :: [a] -> a

-- `distinct`, of annotations.
primDistinct :: a -> b -> Bool

-- Actions of STM, of IO, and of any monad that is taken to be IO with more effects.
primReturn :: a -> m a
primBind :: m a -> (a -> m b) -> m b

primNew :: content -> STM cell
primRead :: cell -> STM content
primWrite :: cell -> content -> STM ()
primRetry :: STM a
primOrElse :: STM a -> STM a -> STM a
primThrow :: e -> STM a
primCatchSTM :: STM a -> (e -> STM a) -> STM a
-- The state at this point of the transaction, for the contract wrapper.
primSnapshot :: STM state
-- Any other channel that is not guarded may have changed, as it may be a duplicate of this one.
primBroadcast :: TChan a -> STM ()

-- Makes the checks of the transaction `unknown`; the string literal is a noun phrase for the report.
primUnsupported :: [Char] -> STM ()

primAtomically :: STM a -> m a
primUnsafePerformIO :: IO a -> a

-- Returns any value at all. Also works in STM.
primAny :: m a
-- The same, for a value that the program computes and the model forgets. It may never arise, so
-- a failure that depends on it is no counterexample.
primGuess :: m a
-- Hands a value to code that cannot be followed; the string literal names that code.
-- Also works in STM.
primRelease :: [Char] -> a -> m ()
-- Never returns.
primStop :: m a
-- Runs one or the other.
primEither :: m a -> m a -> m a
-- Runs the action any number of times, at any later moment.
primFork :: m a -> n ()
-- Does nothing, but a thread that runs the action may pass its exception on to this one.
primMayRethrow :: m a -> n ()

-- Runs the first; at any point of it, may go on with the second instead.
primCatch :: m a -> m a -> m a
-- The third argument, which runs the function on elements of the list. IO code is followed
-- through the first two instead, once for any element.
primEach :: [a] -> (a -> m b) -> m c -> m c
-- The environment of the nearest reader monad.
primAsk :: m r
primWithEnvironment :: r -> m a -> n a
-- A token for the environments at this point, and an action run in those of a token.
primSurroundings :: m Integer
primWithin :: Integer -> m a -> n a
-- The same action in another monad of this kind.
primLift :: m a -> n a
