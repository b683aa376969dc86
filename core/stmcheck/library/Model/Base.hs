-- The standard classes, and what their instances need.
-- An instance for a bare type variable is a catch-all: see docs/library.md.
module Model.Base where

import Model.Prim

infixr 9 .
infixl 7 *, /, `quot`, `rem`, `div`, `mod`
infixl 6 +, -
infixr 6 <>
infixr 5 ++
infix 4 ==, /=, <, <=, >=, >
infixl 4 <$, <*>, <*, *>
infixr 3 &&
infixl 3 <|>
infixr 2 ||
infixl 1 >>, >>=
infixr 0 $, $!, `seq`

type String = [Char]
type ShowS = [Char] -> [Char]
type Rational = Ratio Integer

data Either a b = Left a | Right b deriving (Eq, Ord)
data Ratio a

-- Functions

id :: a -> a
id x = x

const :: a -> b -> a
const x _ = x

(.) :: (b -> c) -> (a -> b) -> a -> c
(.) f g x = f (g x)

flip :: (a -> b -> c) -> b -> a -> c
flip f x y = f y x

($) :: (a -> b) -> a -> b
($) f x = f x

($!) :: (a -> b) -> a -> b
($!) f !x = f x

seq :: a -> b -> b
seq !_ b = b

asTypeOf :: a -> a -> a
asTypeOf x _ = x

until :: (a -> Bool) -> (a -> a) -> a -> a
until done step x = if done x then x else until done step (step x)

error :: [Char] -> a
error _ = primCrash "a call of `error`"

errorWithoutStackTrace :: [Char] -> a
errorWithoutStackTrace _ = primCrash "a call of `errorWithoutStackTrace`"

undefined :: a
undefined = primCrash "a use of `undefined`"

-- Booleans, pairs, Maybe and Either

otherwise :: Bool
otherwise = True

not :: Bool -> Bool
not True = False
not False = True

(&&) :: Bool -> Bool -> Bool
(&&) a b = if a then b else False

(||) :: Bool -> Bool -> Bool
(||) a b = if a then True else b

fst :: (a, b) -> a
fst (a, _) = a

snd :: (a, b) -> b
snd (_, b) = b

curry :: ((a, b) -> c) -> a -> b -> c
curry f a b = f (a, b)

uncurry :: (a -> b -> c) -> (a, b) -> c
uncurry f pair = f (fst pair) (snd pair)

maybe :: b -> (a -> b) -> Maybe a -> b
maybe fallback _ Nothing = fallback
maybe _ f (Just x) = f x

either :: (a -> c) -> (b -> c) -> Either a b -> c
either f _ (Left a) = f a
either _ g (Right b) = g b

-- Lists

(++) :: [a] -> [a] -> [a]
(++) [] ys = ys
(++) (x : xs) ys = x : (xs ++ ys)

map :: (a -> b) -> [a] -> [b]
map _ [] = []
map f (x : xs) = f x : map f xs

-- For comprehensions. The Prelude's, on any Foldable, is in Model.List.
concatMap :: (a -> [b]) -> [a] -> [b]
concatMap _ [] = []
concatMap f (x : xs) = f x ++ concatMap f xs

listFoldr :: (a -> b -> b) -> b -> [a] -> b
listFoldr _ z [] = z
listFoldr f z (x : xs) = f x (listFoldr f z xs)

listFoldl :: (b -> a -> b) -> b -> [a] -> b
listFoldl _ z [] = z
listFoldl f z (x : xs) = listFoldl f (f z x) xs

listFoldMap :: Monoid m => (a -> m) -> [a] -> m
listFoldMap _ [] = mempty
listFoldMap f (x : xs) = mappend (f x) (listFoldMap f xs)

listMconcat :: Monoid m => [m] -> m
listMconcat [] = mempty
listMconcat (x : xs) = mappend x (listMconcat xs)

listTraverse :: Applicative f => (a -> f b) -> [a] -> f [b]
listTraverse _ [] = pure []
listTraverse f (x : xs) = liftA2 (:) (f x) (listTraverse f xs)

listSum :: Num a => [a] -> a
listSum [] = 0
listSum (x : xs) = x + listSum xs

listProduct :: Num a => [a] -> a
listProduct [] = 1
listProduct (x : xs) = x * listProduct xs

-- Equality and order

class Eq a where
  (==), (/=) :: a -> a -> Bool
  x == y = not (x /= y)
  x /= y = not (x == y)

class Eq a => Ord a where
  compare :: a -> a -> Ordering
  (<), (<=), (>), (>=) :: a -> a -> Bool
  max, min :: a -> a -> a
  compare x y = if x == y then EQ else if x <= y then LT else GT
  x < y = case compare x y of { LT -> True; _ -> False }
  x <= y = case compare x y of { GT -> False; _ -> True }
  x > y = case compare x y of { GT -> True; _ -> False }
  x >= y = case compare x y of { LT -> False; _ -> True }
  max x y = if x <= y then y else x
  min x y = if x <= y then x else y

instance Eq a where
  x == y = primEqual x y
  x /= y = not (primEqual x y)

instance Ord a where
  compare x y = if primLess x y then LT else if primEqual x y then EQ else GT
  x < y = primLess x y
  x <= y = primAtMost x y
  x > y = primLess y x
  x >= y = primAtMost y x
  max x y = if primAtMost x y then y else x
  min x y = if primAtMost x y then x else y

deriving instance Eq ()
deriving instance Ord ()
deriving instance Eq Bool
deriving instance Ord Bool
deriving instance Eq Ordering
deriving instance Ord Ordering
deriving instance Eq a => Eq (Maybe a)
deriving instance Ord a => Ord (Maybe a)
deriving instance Eq a => Eq [a]
deriving instance Ord a => Ord [a]
deriving instance Eq (TBQueue a)

-- Numbers. Their instances are in Model.Number.

class Num a where
  (+), (-), (*) :: a -> a -> a
  negate, abs, signum :: a -> a
  fromInteger :: Integer -> a
  -- Hidden. Only where arithmetic is known to be associative may these fold from the right.
  sumOf, productOf :: [a] -> a
  x - y = x + negate y
  negate x = 0 - x
  sumOf xs = listFoldl (+) 0 xs
  productOf xs = listFoldl (*) 1 xs

class (Num a, Ord a) => Real a where
  toRational :: a -> Rational

class (Real a, Enum a) => Integral a where
  quot, rem, div, mod :: a -> a -> a
  quotRem, divMod :: a -> a -> (a, a)
  toInteger :: a -> Integer
  quot x y = fst (quotRem x y)
  rem x y = snd (quotRem x y)
  div x y = fst (divMod x y)
  mod x y = snd (divMod x y)
  divMod x y =
    let both = quotRem x y
     in if signum (snd both) == negate (signum y) then (fst both - 1, snd both + y) else both

class Num a => Fractional a where
  (/) :: a -> a -> a
  recip :: a -> a
  fromRational :: Rational -> a
  x / y = x * recip y
  recip x = 1 / x

class Enum a where
  succ, pred :: a -> a
  toEnum :: Int -> a
  fromEnum :: a -> Int
  enumFrom :: a -> [a]
  enumFromTo, enumFromThen :: a -> a -> [a]
  enumFromThenTo :: a -> a -> a -> [a]
  succ x = toEnum (fromEnum x + 1)
  pred x = toEnum (fromEnum x - 1)
  enumFrom x = map toEnum (enumFrom (fromEnum x))
  enumFromTo x z = map toEnum (enumFromTo (fromEnum x) (fromEnum z))
  enumFromThen x y = map toEnum (enumFromThen (fromEnum x) (fromEnum y))
  enumFromThenTo x y z = map toEnum (enumFromThenTo (fromEnum x) (fromEnum y) (fromEnum z))

class Bounded a where
  minBound, maxBound :: a

-- Text

class Show a where
  showsPrec :: Int -> a -> ShowS
  show :: a -> String
  showList :: [a] -> ShowS

class IsString a where
  fromString :: String -> a

instance IsString [Char] where
  fromString text = text

-- Monoids and containers. Their instances are in Model.Instances.

class Semigroup a where
  (<>) :: a -> a -> a

class Semigroup a => Monoid a where
  mempty :: a
  mappend :: a -> a -> a
  mconcat :: [a] -> a
  mappend a b = a <> b
  mconcat xs = listMconcat xs

class Foldable t where
  toList :: t a -> [a]
  foldr :: (a -> b -> b) -> b -> t a -> b
  foldMap :: Monoid m => (a -> m) -> t a -> m
  -- Hidden. The argument is not forced.
  isList :: t a -> Bool
  isList _ = False
  toList t = foldr (:) [] t
  foldr f z t = listFoldr f z (foldMap (\x -> [x]) t)
  foldMap f t = listFoldMap f (toList t)

class (Functor t, Foldable t) => Traversable t where
  traverse :: Applicative f => (a -> f b) -> t a -> f (t b)
  sequenceA :: Applicative f => t (f a) -> f (t a)
  mapM :: Monad m => (a -> m b) -> t a -> m (t b)
  sequence :: Monad m => t (m a) -> m (t a)
  traverse f t = sequenceA (fmap f t)
  sequenceA t = traverse id t
  mapM f t = traverse f t
  sequence t = sequenceA t

-- Monads

class Functor f where
  fmap :: (a -> b) -> f a -> f b
  (<$) :: a -> f b -> f a
  x <$ m = fmap (\_ -> x) m

class Functor f => Applicative f where
  pure :: a -> f a
  (<*>) :: f (a -> b) -> f a -> f b
  liftA2 :: (a -> b -> c) -> f a -> f b -> f c
  (*>) :: f a -> f b -> f b
  (<*) :: f a -> f b -> f a
  -- Hidden. The last argument, which runs the function on elements of the list.
  loopOver :: [a] -> (a -> f b) -> f c -> f c
  m <*> n = liftA2 id m n
  liftA2 f m n = fmap f m <*> n
  m *> n = (id <$ m) <*> n
  m <* n = liftA2 const m n
  loopOver _ _ plain = plain

class Applicative m => Monad m where
  (>>=) :: m a -> (a -> m b) -> m b
  (>>) :: m a -> m b -> m b
  return :: a -> m a
  m >> n = m >>= \_ -> n
  return x = pure x

class Monad m => MonadFail m where
  fail :: String -> m a

class Applicative f => Alternative f where
  empty :: f a
  (<|>) :: f a -> f a -> f a
  some, many :: f a -> f [a]
  some m = liftA2 (:) m (many m)
  many m = some m <|> pure []

class (Alternative m, Monad m) => MonadPlus m where
  mzero :: m a
  mplus :: m a -> m a -> m a
  mzero = empty
  mplus m n = m <|> n

class Monad m => MonadIO m where
  liftIO :: IO a -> m a

instance Functor m where
  fmap f m = primBind m (\x -> primReturn (f x))
  x <$ m = primBind m (\_ -> primReturn x)

instance Applicative m where
  pure x = primReturn x
  m <*> n = primBind m (\f -> primBind n (\x -> primReturn (f x)))
  liftA2 f m n = primBind m (\x -> primBind n (\y -> primReturn (f x y)))
  m *> n = primBind m (\_ -> n)
  m <* n = primBind m (\x -> primBind n (\_ -> primReturn x))
  loopOver xs f plain = primEach xs f plain

instance Monad m where
  m >>= f = primBind m f
  m >> n = primBind m (\_ -> n)
  return x = primReturn x

instance MonadFail m where
  fail _ = primStop

instance Alternative m where
  empty = primStop
  m <|> n = primCatch m n

instance MonadPlus m where
  mzero = primStop
  mplus m n = primCatch m n

-- io-classes lifts into newtypes that have no MonadIO, whose `pure` may wrap the result.
instance MonadIO m where
  liftIO m = primBind (primLift m) pure

instance Alternative STM where
  empty = primRetry
  m <|> n = primOrElse m n

instance MonadPlus STM where
  mzero = primRetry
  mplus m n = primOrElse m n
