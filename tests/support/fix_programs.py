"""Whole programs that run to their end, and must still do so after any fix."""

from textwrap import dedent, indent

HEADER = """\
{-# LANGUAGE BangPatterns, GADTs, RankNTypes, ScopedTypeVariables, ViewPatterns #-}
module Program (main) where
import Control.Concurrent
import Control.Concurrent.Async (concurrently_)
import Control.Concurrent.STM
import qualified Control.Concurrent.STM as S
import Control.Exception
import Control.Monad
import Control.Monad.IO.Class
import Data.Function ((&))
import Data.IORef
up :: TVar Int -> STM ()
up v = modifyTVar' v (+ 1)
"""
PAIR = """\
data Pair = Pair {a :: TVar Int, b :: TVar Int}
{- STM invariant Pair{a, b} | a == b -}
main :: IO ()
main = do
  p <- Pair <$> newTVarIO 0 <*> newTVarIO 0
"""
TANK = """\
data Tank = Tank {level :: TVar Int}
{- STM invariant Tank{level} | level >= 0 -}
main :: IO ()
main = do
  t <- Tank <$> newTVarIO 0
"""


def program(start, statements, declarations=""):
    body = indent(dedent(statements).strip("\n"), "  ")
    return f"{HEADER}{start}{body}\n{dedent(declarations)}\n"


def pair(*parts):
    return program(PAIR, *parts)


def tank(statements, declarations=""):
    drain = "drain t = atomically (modifyTVar' (level t) pred)\n" * (
        "drain" in statements + declarations
    )
    return program(TANK, statements, f"fill t = atomically (up (level t))\n{drain}{declarations}")


def asking(*threads, declarations=""):
    """A request and the wait for its reply, with these threads running."""
    lines = ["asks <- newTQueueIO", "reply <- newEmptyTMVarIO", *threads]
    lines.append("atomically (up (a p) >> writeTQueue asks 'x')")
    lines += ["c <- atomically (up (b p) >> takeTMVar reply)", "print (c :: Char)"]
    return pair("\n".join(lines), declarations)


def matching(made, pattern, second, after, declarations=""):
    """The first transaction gives a value that the pattern takes apart."""
    first = f"{pattern} <- atomically (up (a p) >> readTVar v)"
    return pair("\n".join([f"v <- newTVarIO ({made})", first, second, after]), declarations)


def spelt(first, second, declarations=""):
    return pair(f"{first}\n{second}", declarations)


OFFERED, BLOCKING, UNDOING = "proved as one.", "(adds blocking", "(a later `throwSTM` now undoes"
ANSWER, HIDDEN, OTHER_IO = "to answer in `reply`", "reveals a type", "other IO in between"
UP_B, SOME = "atomically (up (b p))", "data Some = forall x. Show x => Some x"
TAG = "data Tag x where { Number :: Tag Int }"

# Each with a part of the advice. A merge is offered only with the first three above.
MERGES = {
    "a reply": (
        ANSWER,
        asking("forkIO (atomically (readTQueue asks >>= putTMVar reply))"),
    ),
    "a reply through other names": (
        "`serve` to answer in `reply`",
        asking(
            "forkIO (serve (Wire asks reply))",
            declarations="""
            data Wire = Wire {inbox :: TQueue Char, outbox :: TMVar Char}
            serve :: Wire -> IO ()
            serve w = forever $ atomically (readTQueue (inbox w) >>= putTMVar (outbox w))
            """,
        ),
    ),
    "a relay": (
        ANSWER,
        asking(
            "middle <- newTChanIO",
            "forkIO (atomically (readTChan middle >>= putTMVar reply))",
            "forkIO (atomically (readTQueue asks >>= writeTChan middle))",
        ),
    ),
    "a relay through two MVars": (
        ANSWER,
        asking(
            "m <- newEmptyMVar",
            "n <- newEmptyMVar",
            "forkIO (takeMVar n >>= atomically . putTMVar reply)",
            "forkIO (pass m n)",
            "forkIO (atomically (readTQueue asks) >>= putMVar m)",
            declarations="pass :: MVar x -> MVar x -> IO ()\npass m n = takeMVar m >>= putMVar n",
        ),
    ),
    "a relay through a polled IORef": (
        ANSWER,
        asking(
            "r <- newIORef False",
            "let poll = readIORef r >>= \\x -> if x then pure () else yield >> poll",
            "forkIO (poll >> atomically (putTMVar reply 'y'))",
            "forkIO (atomically (readTQueue asks) >> writeIORef r True)",
        ),
    ),
    "a reply from a new thread": (
        ANSWER,
        asking(
            "forkIO (atomically (readTQueue asks) >>= void . forkIO . atomically . putTMVar reply)"
        ),
    ),
    "a reply from an interrupted thread": (
        ANSWER,
        asking(
            "let answer = atomically (putTMVar reply 'y')",
            "t <- mask $ \\free -> forkIO (free (forever yield) `finally` answer)",
            "forkIO (atomically (readTQueue asks) >> killThread t)",
        ),
    ),
    "a reply by a callback": (
        ANSWER,
        asking(
            "hook <- newMVar (\\c -> atomically (putTMVar reply c))",
            "forkIO (atomically (readTQueue asks) >>= \\c -> readMVar hook >>= ($ c))",
        ),
    ),
    "a reply by an instance": (
        ANSWER,
        asking(
            "forkIO (serve (Echo asks reply))",
            declarations="""
            class Server s where serve :: s -> IO ()
            data Echo = Echo (TQueue Char) (TMVar Char)
            instance Server Echo where serve (Echo i o) = atomically (readTQueue i >>= putTMVar o)
            """,
        ),
    ),
    "a reply to the guarded variable": (
        ANSWER,
        asking("forkIO (atomically (readTVar (a p) >>= check . (> 0) >> putTMVar reply 'y'))"),
    ),
    "a reply in the next round": (
        ANSWER,
        asking(
            "let loop n = when (n > 0) (atomically (putTMVar reply 'y')) >> next >> loop (n + 1)",
            "    next = atomically (readTQueue asks)",
            "forkIO (loop (0 :: Int))",
        ),
    ),
    "a request that brings its own box": (
        "could never commit",
        pair("""
            asks <- newTQueueIO
            reply <- newEmptyTMVarIO
            forkIO (atomically (readTQueue asks >>= \\box -> putTMVar box ()))
            atomically (up (a p) >> writeTQueue asks reply)
            atomically (up (b p) >> takeTMVar reply)
            """),
    ),
    "a wait for a change": (
        "one reads `clock`",
        pair("""
            clock <- newTVarIO (0 :: Int)
            forkIO (forever (threadDelay 100 >> atomically (up clock)))
            t <- atomically (up (a p) >> readTVar clock)
            atomically (readTVar clock >>= \\u -> check (u > t || u == 99) >> up (b p))
            """),
    ),
    "two waits that do not hold at once": (
        "may change back",
        pair("""
            open <- newTVarIO True
            done <- newTVarIO False
            forkIO (threadDelay 50000 >> atomically (writeTVar open False >> writeTVar done True))
            atomically (readTVar open >>= check >> up (a p))
            atomically (readTVar done >>= check >> up (b p))
            """),
    ),
    "a wait beside an observer": (
        BLOCKING,
        asking(
            "done <- newEmptyMVar",
            "forkIO (readTVarIO (a p) >>= print >> putMVar done ())",
            "lock <- newMVar 'y'",
            "forkIO (withMVar lock (atomically . putTMVar reply))",
        ),
    ),
    "a reply that needs no request": (
        BLOCKING,
        asking(
            "forkIO (atomically (putTMVar reply 'y'))",
            "forkIO (atomically (readTQueue asks) >>= print)",
        ),
    ),
    "a reply before the request is read": (
        BLOCKING,
        asking("forkIO (atomically (putTMVar reply 'y') >> void (atomically (readTQueue asks)))"),
    ),
    "the same names for other variables": (
        BLOCKING,
        asking(
            "forkIO (atomically (putTMVar reply 'y'))",
            "join (echo <$> newTQueueIO <*> newEmptyTMVarIO)",
            declarations="""
            echo :: TQueue Char -> TMVar Char -> IO ()
            echo asks reply = void (forkIO (atomically (readTQueue asks >>= putTMVar reply)))
            """,
        ),
    ),
    "a throw": (
        UNDOING,
        pair("""
            handle (\\Overflow -> pure ()) $ do
              atomically (up (a p))
              atomically (up (b p) >> readTVar (b p) >>= \\n -> when (n > 9) (throwSTM Overflow))
            """),
    ),
    "a throw that is caught": (
        OFFERED,
        spelt(
            "atomically (up (a p))",
            "atomically (throwSTM Overflow `catchSTM` \\(_ :: SomeException) -> up (b p))",
        ),
    ),
    "an existential used afterwards": (
        OFFERED,
        matching(
            "Some 'x'",
            "Some x",
            "n <- atomically (swapTVar v (Some ()) <* up (b p))",
            "print x >> seq n (pure ())",
            SOME,
        ),
    ),
    "an existential used inside": (
        OFFERED,
        matching(
            "Some 'x'", "Some x", "atomically (up (b p) >> writeTVar v (Some [x]))", "pure ()", SOME
        ),
    ),
    "an existential used in both": (
        HIDDEN,
        matching(
            "Some 'x'", "Some x", "atomically (up (b p) >> writeTVar v (Some [x]))", "print x", SOME
        ),
    ),
    "a result of a hidden type": (
        HIDDEN,
        matching("Some 'x'", "Some x", "atomically (x <$ up (b p))", "pure ()", SOME),
    ),
    "an equation between types": (
        HIDDEN,
        pair(
            "newTVarIO Number >>= \\v -> go p v 1",
            f"""
            {TAG}
            go :: Pair -> TVar (Tag x) -> x -> IO ()
            go p v x = do
              Number <- atomically (up (a p) >> readTVar v)
              atomically (up (b p))
              print (x + 1)
            """,
        ),
    ),
    "a field of a higher rank": (
        OFFERED,
        matching(
            "Poly id",
            "Poly f",
            UP_B,
            "print (f 'x', f ())",
            "type Id = forall x. x -> x\nnewtype Poly = Poly Id",
        ),
    ),
    "a let with two types": (
        "`f` is used afterwards",
        matching("'x'", "x", f"let f = \\y -> (x, y)\n{UP_B}", "print (f x, f ())").replace(
            "GADTs, ", ""
        ),
    ),
    "a lazy pattern": (OFFERED, matching("Nothing", "~(Just x)", UP_B, "const (pure ()) x")),
    "a bang": (OFFERED, matching("'x'", "!x", UP_B, "print x")),
    "a view of an earlier result": (
        OFFERED,
        matching("'x'", "x", "(const x -> y) <- " + UP_B, "print y"),
    ),
    "composed": (OFFERED, spelt("atomically . up . a $ p", "(S.atomically . up) (b p)")),
    "composed with a lambda": (
        OFFERED,
        spelt("liftIO . atomically . (\\v -> up v) $ a p", "void $ atomically . up . b $! p"),
    ),
    "piped": (
        OFFERED,
        spelt("(up (a p) >> pure ()) & atomically", "b p & up & liftIO . atomically"),
    ),
    "a composed read": (
        OFFERED,
        spelt(
            "x <- readTVarIO . a $ p",
            "y <- b p & readTVarIO\natomically (writeTVar (b p) (max x y))",
        ),
    ),
    "an alias": (OFFERED, spelt("atom (up (a p))", "atom $ up (b p)", "atom = atomically")),
    "wrappers": (
        OFFERED,
        spelt(
            "run (up (a p))",
            "again . up $ b p",
            """
            run, again :: MonadIO m => STM x -> m x
            run = liftIO . atomically
            again t = liftIO $ run t
            """,
        ),
    ),
    "a wrapper whose use decides its type": (
        OFFERED,
        spelt("atomically (up (a p))", "run (up (b p))", "run = liftIO . atomically"),
    ),
    "a local alias": (
        OFFERED,
        spelt("let atom t = atomically t\natom (up (a p))", "atom (up (b p))"),
    ),
    "a wrapper for one type": (
        OFFERED,
        spelt(
            "unit (up (a p))",
            "x <- atomically ('x' <$ up (b p))\nprint x",
            "unit :: STM () -> IO ()\nunit = atomically",
        ),
    ),
    "a wrapper that does more": (
        OTHER_IO,
        spelt(
            "atomically (up (a p))\nlogged (pure ())",
            UP_B,
            "logged :: STM x -> IO x\nlogged t = print 1 >> atomically t",
        ),
    ),
    "a stranger with that name": (
        OTHER_IO,
        spelt(
            "S.atomically (up (a p))\natomically (pure ())",
            "S." + UP_B,
            "atomically :: STM () -> IO ()\natomically _ = print 1",
        ).replace("STM\nimport qualified", "STM hiding (atomically)\nimport qualified"),
    ),
}

GUARDED = {
    "a filler": tank("forkIO (fill t)\ndrain t"),
    "a filler that waits for room": tank("""
        forkIO (atomically (readTVar (level t) >>= check . (< 3) >> up (level t)))
        drain t
        """),
    "a filler that comes after the fork": tank("forkIO (drain t)\nfill t"),
    "threads that give back": tank("""
        fill t
        replicateM_ 9 (forkIO (drain t >> yield >> fill t))
        """),
    "a filler beside it": tank("concurrently_ (drain t) (fill t)"),
    "composed": tank("forkIO (fill t)\natomically . flip modifyTVar pred $ level t"),
    "composed in brackets": tank("forkIO (fill t)\n(atomically . (`modifyTVar` pred)) (level t)"),
    "piped": tank("forkIO (fill t)\nmodifyTVar (level t) pred & atomically"),
    "by an alias": tank("forkIO (fill t)\natom (modifyTVar (level t) pred)", "atom = atomically"),
}

UNGUARDED = {
    "one thread": tank("drain t\nfill t"),
    "one thread, in a loop": tank("forM_ [1 .. 9 :: Int] (\\_ -> drain t >> fill t)"),
    "the wrong way": tank("forkIO (drain t)\ndrain t"),
    "another tank": tank("other <- Tank <$> newTVarIO 0\nforkIO (fill other)\ndrain t"),
    "a filler that starts too late": tank("drain t\nvoid (forkIO (fill t))"),
    "a thread that only sends the action": tank("""
        jobs <- newTChanIO
        forkIO (atomically (writeTChan jobs (drain t >> fill t)))
        join (atomically (readTChan jobs))
        """),
    "a filler that starts when it has been awaited": tank("""
        concurrently_ (drain t) (return ())
        concurrently_ (fill t) (return ())
        """),
    "one thread, through an instance": tank(
        "case mconcat [Job t, Job t] of { Ready run -> run; _ -> return () }",
        "data Job = Job Tank | Ready (IO ())\n"
        "instance Semigroup Job where { Job t <> _ = Ready (drain t >> fill t); j <> _ = j }\n"
        "instance Monoid Job where mempty = Ready (return ())",
    ),
    "a filler that nothing calls": tank("drain t"),
    "a filler that waits to be told": tank("""
        go <- newEmptyMVar
        forkIO (takeMVar go >> fill t)
        drain t
        putMVar go ()
        """),
    "a filler that answers the same transaction": tank("""
        asks <- newTQueueIO
        forkIO (atomically (readTQueue asks >> up (level t)))
        atomically (modifyTVar (level t) pred >> writeTQueue asks ())
        """),
    "threads that all wait for each other": tank("""
        done <- newEmptyMVar
        replicateM_ 9 (forkIO (drain t >> yield >> fill t >> putMVar done ()))
        takeMVar done
        """),
    "too little": tank("forkIO (fill t)\ndrain t\ndrain t"),
    "a stored action": tank("r <- newIORef (fill t)\ndrain t\njoin (readIORef r)"),
    "arguments alone": tank(
        "forkIO (fill t)\nset t (-1)",
        "set :: Tank -> Int -> IO ()\nset t n = atomically (writeTVar (level t) n)",
    ),
    "a split update": pair("""
        forkIO (atomically (up (a p) >> up (b p)))
        n <- atomically (swapTVar (a p) 1)
        print n
        atomically (writeTVar (b p) 1)
        """),
}
