"""Expressions that exercise the library's models. `test_library.py` fills in their variables."""


def expressions(text):
    """Splits at line ends and at ` ; `."""
    return [part.strip() for line in text.strip().splitlines() for part in line.split(" ; ")]


# These match GHC on arguments that crash in places, too.
LISTS = expressions(r"""
    map f xs ; xs ++ ys ; filter p xs ; head xs ; last xs ; tail xs ; init xs ; xs !! n
    null xs ; length xs ; reverse xs ; lookup n pairs ; and (map p xs) ; or (map p xs)
    all p xs ; any p xs ; concat xss ; concatMap (replicate n) xs ; elem n xs ; notElem n xs
    sum xs ; product xs ; maximum xs ; minimum xs ; toList xs ; genericLength xs :: Integer
    foldr g n xs ; foldl g n xs ; foldl' g n xs ; foldr' g n xs
    foldr1 g xs ; foldl1 g xs ; foldl1' g xs
    scanl g n xs ; scanl1 g xs ; scanr g n xs ; scanr1 g xs
    take n xs ; drop n xs ; splitAt n xs ; takeWhile p xs ; dropWhile p xs ; dropWhileEnd p xs
    span p xs ; break p xs ; partition p xs ; replicate n m
    take n (repeat m) ; take n (iterate f m) ; take n (cycle xs)
    zip xs ys ; zip3 xs ys pairs ; zipWith g xs ys ; zipWith3 (,,) xs ys pairs
    unzip pairs ; unzip3 (zip3 xs ys pairs) ; uncons xs ; singleton n
    find p xs ; findIndex p xs ; findIndices p xs ; elemIndex n xs ; elemIndices n xs
    isPrefixOf xs ys ; isInfixOf xs ys ; isSubsequenceOf xs ys ; stripPrefix xs ys
    inits xs ; tails xs ; group xs ; groupBy (<) xs ; intersperse n xs ; intercalate xs xss
    nub xs ; nubBy (<) xs ; delete n xs ; deleteBy (<) n xs ; xs \\ ys ; union xs ys
    intersect xs ys ; insert n xs ; insertBy (comparing f) n xs
    sort xs ; sortBy (comparing f) xs ; sortOn f xs
    maximumBy (comparing f) xs ; minimumBy (comparing f) xs
    unfoldr (\k -> if k > 3 then Nothing else Just (f k, k + 1)) n
    listToMaybe xs ; catMaybes [mx, my] ; mapMaybe (mfilter p . Just) xs
    lefts [ex, ey] ; rights [ex, ey] ; partitionEithers [ex, ey]
""")

VALUES = expressions(r"""
    a && b ; a || b ; not a ; bool n m a ; otherwise && a ; seq n m ; const n $! m ; const n $ m
    id n ; (f . negate) n ; flip g n m ; n & f ; on g f n m ; asTypeOf n m ; until (> 5) (+ 2) n
    fst (n, m) ; snd (n, m) ; curry fst n m ; uncurry g (n, m) ; swap (n, a)
    fix (\again k -> if k <= 0 then m else again (k - 1)) n
    if a then error "no" else n ; if a then errorWithoutStackTrace "no" else n ; assert a n
    if a then undefined else n ; if a then throw Overflow else n
    maybe n f mx ; isJust mx ; isNothing mx ; fromJust mx ; fromMaybe n mx ; maybeToList mx
    either f negate ex ; isLeft ex ; isRight ex ; fromLeft n ex ; fromRight n ex
    xs == ys ; xs /= ys ; compare xs ys ; xs < ys ; max xs ys ; min mx my ; mx <= my ; ex > ey
    (n, a) >= (m, b) ; compare a b ; compare (compare n m) EQ ; compare () ()
    comparing Down n m ; getDown (max (Down n) (Down m))
    xs <> ys ; mconcat xss ; mappend xs mempty ; compare n m <> compare a b ; fold xss
    fmap (: []) mx <> fmap (: []) my ; ex <> ey ; (xs, ys) <> mempty ; (xs, (), LT) <> mempty
    (replicate 2 <> mempty <> pure) n :: [Int]
    getSum (foldMap Sum xs) ; getProduct (foldMap Product xs) ; getSum (Sum n + Sum m)
    getAll (foldMap (All . p) xs) ; getAny (foldMap (Any . p) xs)
    getFirst (First mx <> mempty <> First my) ; getLast (Last mx <> mempty <> Last my)
    appEndo (foldMap (Endo . g) xs) n ; foldMap' (: []) xs
    getAlt (Alt mx <> Alt (Just n) <> mempty)
    getAp (Ap (Just xs) <> Ap (fmap (: []) mx) <> mempty)
    sum mx ; length ex ; toList (n, m) ; foldr g n mx ; foldMap (: []) ex ; elem n mx
    succ a ; pred a ; fromEnum a ; toEnum n :: Ordering ; [a ..] ; [compare n m .. GT]
    (minBound :: (Bool, Ordering), maxBound :: ((), Int), minBound :: Int)
""")

MONADS = expressions(r"""
    fmap f mx ; f <$> ex ; xs <&> f ; n <$ mx ; xs $> n ; void ex ; fmap f (a, n) ; fmap f f n
    fmap f (a, b, n)
    Just f <*> mx ; [f, negate] <*> xs ; liftA2 g ex ey ; (xs, f) <*> (ys, n) ; (g <*> f) n
    mx *> my ; xs <* ys ; xs <**> [f, negate] ; liftA f mx ; liftA3 (,,) mx my mx
    xs >>= replicate 2 ; mx >> my ; ex >>= const ey ; (xs, n) >>= (,) ys ; (f >>= g) n
    replicate 2 =<< xs ; (replicate 2 >=> return . f) n ; (replicate 2 <=< return . f) n
    join xss ; ap [f] xs ; liftM f mx ; liftM2 g xs ys ; liftM3 (,,) mx my mx ; f <$!> mx
    mx <|> my ; xs <|> empty ; mplus mx mzero ; optional mx ; asum [mx, my] ; msum xss
    (some (empty :: Maybe Int), many (empty :: Maybe Int))
    when a (void mx) ; unless a (void xs) ; guard a :: [()] ; mx >> fail "no" :: Maybe Int
    forever (mx >> Nothing) :: Maybe Int
    mapM step xs ; traverse step xs ; forM xs step ; for mx step ; traverse step ex
    mapM_ step xs ; traverse_ step xs ; forM_ xs step ; for_ mx step ; traverse step (a, n)
    sequence [mx, my] ; sequenceA [xs, ys] ; sequence_ (map step xs) ; sequenceA_ [ex, ey]
    zipWithM (\i j -> step (g i j)) xs ys ; zipWithM_ (\i j -> step (g i j)) xs ys
    filterM (fmap p . step) xs ; replicateM n (step m) ; replicateM_ n (step m)
    foldM (\i j -> step (g i j)) n xs ; foldM_ (\i j -> step (g i j)) n xs
    foldlM (\i j -> step (g i j)) n xs ; foldrM (\i j -> step (g i j)) n xs
    (asks f n, local f ask n, reader f m)
""")

# These are compared on finite, fully defined arguments only.
DEFINED = expressions(r"""
    isSuffixOf xs ys ; isSuffixOf (drop n xs) xs ; transpose xss
    lines text ; unlines [text, text] ; unwords (lines text) ; fromString text :: String
    showString text "!" ; showChar 'x' text ; showParen a (showString text) "!"
    ord (chr n) ; ord (succ c) ; ord (pred c) ; map ord [c .. 'c'] ; map ord (take 3 [c ..])
    map ord (take 3 [c, 'a' ..])
    ord (maxBound :: Char) ; ord (succ (if a then maxBound else minBound)) ; compare c 'a'
    map ($ c) [isAscii, isAsciiUpper, isAsciiLower, isDigit, isOctDigit, isHexDigit]
    map ($ c) [isSpace, isUpper, isLower, isAlpha, isLetter, isAlphaNum]
    map ord [toUpper c, toLower c] ; digitToInt c ; intToDigit (4 * n)
""")

# Instances that define the least they may, so that the classes' defaults run.
MINIMAL_INSTANCES = """
newtype Clock = Clock Int deriving Show
instance Eq Clock where Clock i /= Clock j = mod i 3 /= mod j 3
instance Ord Clock where Clock i <= Clock j = mod i 3 <= mod j 3
instance Enum Clock where { toEnum = Clock; fromEnum (Clock i) = i }
instance Num Clock where
  Clock i + Clock j = Clock (min 4 (i + j))
  Clock i * Clock j = Clock (min 4 (i * j))
  negate (Clock i) = Clock (negate i)
  signum (Clock i) = Clock (signum i)
  fromInteger = Clock . fromInteger
instance Real Clock
instance Integral Clock where quotRem (Clock i) (Clock j) = (Clock (quot i j), Clock (rem i j))

data Two a = Two a a deriving Show
instance Functor Two where fmap h (Two i j) = Two (h i) (h j)
instance Applicative Two where
  pure i = Two i i
  liftA2 h (Two i j) (Two k l) = Two (h i k) (h j l)
instance Foldable Two where foldMap h (Two i j) = h j <> h i
instance Traversable Two where sequenceA (Two i j) = liftA2 Two i j
"""

DEFAULTS = expressions("""
    [op (Clock n) (Clock m) | op <- [(==), (<), (>), (>=)]] ; compare (Clock n) (Clock m)
    [op (Clock n) (Clock m) | op <- [max, min, (-)]] ; sum (map Clock xs) ; product (map Clock xs)
    [op (Clock n) (Clock m) | op <- [div, mod, quot, rem]] ; (succ (Clock n), pred (Clock n))
    [Clock n .. Clock m] ; take 3 [Clock n ..] ; take 3 [Clock n, Clock m ..]
    take 3 [Clock n, Clock m .. Clock 3]
    a <$ Two n m ; Two f negate <*> Two n m ; Two a b *> Two n m ; Two a b <* Two n m
    toList (Two n m) ; foldr g 1 (Two n m) ; mapM step (Two n m) ; for_ xs (Two n)
""")

# `x`, `y` and `z` take each integer type in turn.
NUMBERS = expressions(r"""
    (x + y, x * y, abs x, signum x) ; x - y ; negate x ; subtract x y
    (compare x y, x == y, x /= y, x < y, x <= y, x > y, x >= y, max x y, min x y, even x, odd x)
    div x y ; mod x y ; quot x y ; rem x y ; divMod x y ; quotRem x y ; gcd x y ; lcm x y ; x ^ n
    (toInteger x, fromIntegral x :: Word8) ; fromInteger (100 * toInteger n) `asTypeOf` x
    succ x ; pred x ; toEnum (50 * n) `asTypeOf` x ; sum [x, y, z] ; fromEnum (mod x 99)
    take 4 (enumFrom x) ; take 4 (enumFromTo x y)
    take 4 (enumFromThen x y) ; take 4 (enumFromThenTo x y z)
""")

BOUNDED_NUMBERS = expressions("""
    [minBound, x, maxBound] ; div minBound (x - x - 1) ; rem minBound (x - x - 1)
""")

_QUEUE = "write@ v n ; write@ v m ; unGet@ v n ; read@ v ; tryRead@ v ; peek@ v ; tryPeek@ v"
_QUEUE += " ; isEmpty@ v"

# How to make a variable `v`, in STM or in IO, and the transactions that may then run on it.
VARIABLES = [
    (
        ["atomically (newTVar n)", "newTVarIO n"],
        expressions(r"""
            readTVar v ; writeTVar v m ; modifyTVar v f ; modifyTVar' v f ; swapTVar v m
            stateTVar v (\s -> (f s, s + m)) ; readTVar v >>= check . p ; readTVar v >>= guard . p
            (writeTVar v m >> retry) `orElse` modifyTVar v f ; (writeTVar v m >> empty) <|> pure ()
            mplus (writeTVar v m >> mzero) (readTVar v) ; fmap (== v) (newTVar n) ; pure (v == v)
            catchSTM (writeTVar v m >> throwSTM Oops) (\Oops -> readTVar v)
            forM_ xs (modifyTVar v . g) ; mapM (swapTVar v) xs ; filterM (fmap p . swapTVar v) xs
        """),
    ),
    (
        [
            "atomically (newTMVar n)",
            "newTMVarIO n",
            "atomically (newEmptyTMVar :: STM (TMVar Int))",
            "newEmptyTMVarIO :: IO (TMVar Int)",
        ],
        expressions("""
            takeTMVar v ; putTMVar v m ; readTMVar v ; tryReadTMVar v ; swapTMVar v n
            tryTakeTMVar v ; tryPutTMVar v n ; isEmptyTMVar v
        """),
    ),
    (
        ["atomically (newTQueue :: STM (TQueue Int))", "newTQueueIO :: IO (TQueue Int)"],
        expressions(f"{_QUEUE} ; flush@ v ; many (read@ v)".replace("@", "TQueue")),
    ),
    (
        ["atomically (newTBQueue 1 :: STM (TBQueue Int))", "newTBQueueIO 2 :: IO (TBQueue Int)"],
        expressions(f"{_QUEUE} ; flush@ v ; length@ v ; isFull@ v".replace("@", "TBQueue")),
    ),
    (
        ["atomically (newTChan :: STM (TChan Int))", "newTChanIO :: IO (TChan Int)"],
        expressions(_QUEUE.replace("@", "TChan")),
    ),
    (
        ["atomically (newTSem (toInteger n))"],
        expressions("waitTSem v ; waitTSem v >> waitTSem v ; signalTSem v ; signalTSemN 2 v"),
    ),
    (
        [
            "atomically (newArray (0, 4) n :: STM (TArray Int Int))",
            "atomically (newListArray (-1, 5) (xs ++ [1 .. 7]) :: STM (TArray Int Int))",
        ],
        expressions("""
            readArray v (abs n) ; writeArray v (abs m) n ; getBounds v ; getElems v ; getAssocs v
        """),
    ),
]

_CLOSABLE = f"{_QUEUE} ; if a then close@ v else pure () ; isClosed@ v"
_BOUNDED = "tryWrite@ v m ; isFull@ v ; freeSlots@ v"

CLOSABLE = [
    (
        [
            f"atomically (new{name} {size} :: STM ({name} Int))",
            f"new{name}IO {size} :: IO ({name} Int)",
        ],
        expressions(operations.replace("@", name)),
    )
    for name, size, operations in [
        ("TMQueue", "", _CLOSABLE),
        ("TMChan", "", _CLOSABLE),
        ("TBMQueue", "n", f"{_CLOSABLE} ; {_BOUNDED}"),
    ]
]

ACTIONS = expressions(r"""
    newTVarIO n >>= \v -> atomically (modifyTVar v f) >> return a
    newTVarIO n >>= \v -> atomically (modifyTVar' v f) >> return a
    newTVarIO n >>= \v -> atomically (stateTVar v (const (a, undefined)) >> swapTVar v m >> pure a)
    newTVarIO n >>= \v -> atomically (when a (throwSTM Oops)) >> liftIO (readTVarIO v)
    atomically (newTQueue >>= \v -> writeTQueue v n >> isEmptyTQueue v)
    atomically (newTMVar n >>= isEmptyTMVar) ; atomically (void (newTSem (toInteger n)))
    mempty <> atomically (pure xs)
    atomically (newArray (1, n) m >>= \(v :: TArray Int Int) -> readArray v 2)
    atomically (newArray_ (1, n) >>= \(v :: TArray Int Int) -> writeArray v 1 m >> getElems v)
    atomically (newListArray ((0, 0), (1, 1)) xs >>= \(v :: TArray (Int, Int) Int) -> getElems v)
    atomically (newTChan >>= \v -> mapM_ (writeTChan v) xs >> cloneTChan v >>= many . readTChan)
    atomically (newTChan >>= \v -> mapM_ (writeTChan v) xs >> dupTChan v >>= many . readTChan)
    atomically (newBroadcastTChan >>= \v -> writeTChan v n >> dupTChan v >>= tryReadTChan)
    newBroadcastTChanIO >>= \v -> atomically (writeTChan v n >> dupTChan v >>= isEmptyTChan)
    evaluate n >> return m ; evaluate n `seq` atomically (return m)
""")

UNLIFTED = expressions(r"""
    runReaderT (ask >>= newTVarIO >>= \v -> atomically (modifyTVar v f) >> readTVarIO v) n
    runExceptT (newTMVarIO n >>= \v -> when a (throwError m) >> atomically (takeTMVar v))
    runReaderT (withRunInIO (\run -> run (asks f))) n
    runReaderT (toIO (asks f) >>= local negate . liftIO) n
    atomically ((checkSTM a >> pure n) `orElse` (retrySTM `orElse` pure m))
    newTBQueueIO 1 >>= \v -> atomically (writeTBQueue v n >> isFullTBQueue v)
""")

TRANSFORMERS = expressions(r"""
    runReader (liftA2 g ask (local f ask)) n ; runReader (withReaderT f (asks negate)) n
    runReaderT (mapReaderT reverse (ReaderT (: xs))) n ; runReaderT (lift mx <|> reader f) n
    runExcept (liftA2 g (except ex) (liftEither ey)) ; runExcept (withExceptT f (except ex))
    runExcept (catchE (except ex) (\k -> if p k then throwE a else pure k))
    runExcept (catchError (except ex) (throwError . f)) ; catchError ex (Right . f)
    catchError (mx >> throwError ()) (const my)
    runExceptT (mapExceptT reverse (lift xs)) :: [Either () Int]
    runExcept (msum [withExceptT (: []) (except ex), withExceptT (: []) (except ey)])
    runMaybeT (MaybeT [mx, my] <|> lift xs) ; runMaybeT (mapMaybeT reverse (mfilter p (lift xs)))
    runExceptT (maybeToExceptT n (MaybeT [mx])) ; runMaybeT (exceptToMaybeT (ExceptT [ex, ey]))
    runMaybeT (do { Just k <- lift [mx, my]; pure k })
    runState (modify f >> gets negate) n ; evalState (modify' f >> pure m) n ; execState (put m) n
    evalState (modify f >> pure m) n ; evalState (state (const undefined) >> pure m) n
    evalState (fmap (const m) (state (const undefined))) n
    runState (mapM (\k -> state (\s -> (g k s, k))) xs) n ; execStateT (lift xs >>= put) n
    evalStateT (mapStateT reverse (lift xs <|> get)) n
    runExcept (runStateT (catchError (put m >> liftEither ex) (\_ -> get)) n)
    runState (runExceptT (catchError (put m >> liftEither ex) (\_ -> get))) n
    runState (runReaderT (runMaybeT (local f ask >>= put >> guard a >> modify f)) m) n
    runReader (runStateT (runExceptT (local f (ask >>= put) >> liftEither ex)) m) n
    runWriter (tell xs >> tell ys >> pure n) ; execWriter (mapM_ (tell . replicate 2) xs)
    runWriter (liftA2 g (n <$ tell xs) (m <$ tell ys)) ; execWriterT (lift mx >>= tell . (: xs))
    runWriter (runExceptT (runStateT (tell xs >> liftEither ex >> tell ys) n))
    runState (runWriterT (get >>= tell . (: xs) >> put m)) n
    (throwM Oops :: Maybe Int, throwM Oops :: [Int])
""")

# Each runs a transformer over STM, whose variable `v` shows which effects are kept.
STACKS = expressions(r"""
    flip runReaderT m ; flip runStateT m ; runMaybeT
    fmap (either (Left . (++ xs)) Right) . runExceptT ; fmap (fmap (++ xs)) . runWriterT
""")

IN_ANY_STACK = expressions(r"""
    (BUMP >> guard a >> pure n) <|> (BUMP >> pure m) ; mplus (BUMP >> mzero) (guard a)
    forM_ xs (\k -> BUMP >> guard (p k)) ; BUMP *> lift (readTVar v) <* BUMP
    BUMP >> catch (BUMP >> when a (throwM Oops)) (\Oops -> BUMP >> BUMP)
    either (\Oops -> m) id <$> try (BUMP >> when a (throwM Oops) >> pure n)
    handleAll (\_ -> BUMP) (onException (BUMP >> when a (throwM Oops)) BUMP)
""")

SAFE = expressions(r"""
    catch (LIFT (writeTVar v m) >> when a (throw Oops)) (\Oops -> LIFT (modifyTVar v succ))
    handleAny (\_ -> pure m) (LIFT (modifyTVar v succ) >> when a (throwM Oops) >> pure n)
    either (\Oops -> m) id <$> try (when a (throwIO Oops) >> pure n)
    catchJust (\Oops -> if b then Just m else Nothing) (when a (throw Oops) >> pure n) pure
""")

LOOPS = expressions(r"""
    ifM (gets p) (put m) (modify f) ; whenM (gets p) (put m) ; unlessM (notM (gets p)) (put m)
    whenJust mx put ; whenJustM (pure mx) put ; whenMaybe a get ; fromMaybeM get (pure mx)
    maybeM get (pure . f) (pure mx) ; eitherM put (modify . g) (pure ex)
    anyM (\k -> p k <$ put k) xs ; allM (\k -> p k <$ put k) xs
    concatMapM (\k -> replicate k m <$ put k) xs ; mapMaybeM (\k -> mfilter p (Just k) <$ put k) xs
    whileM (modify (+ 1) >> gets (< 3)) ; Loops.whileM_ (gets (< 3)) (modify (+ 2))
    Loops.untilM_ (modify (+ 2)) (gets (> 3))
    Loops.whileJust_ (gets (mfilter (< 3) . Just)) (put . (+ 2))
    Loops.unfoldM (modify (+ 1) >> gets (mfilter (< 4) . Just))
    traceM text >> put (trace text m) >> pure (traceId text)
""")
