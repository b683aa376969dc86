"""Code before and after a merge, and code that gets none."""

HEADER = """\
{-# LANGUAGE BlockArguments #-}
module Pair (Pair (..), go) where
import Control.Concurrent
import Control.Concurrent.STM
import Control.Monad
import Control.Monad.IO.Class
import qualified Control.Concurrent.STM as S
data Pair = Pair (TVar Int) (TVar Int)
{- STM invariant Pair a b | a == b -}
up :: TVar Int -> STM ()
up v = modifyTVar' v (+ 1)
go :: Pair -> IO ()
"""

MERGES = {
    "comments and blank lines": (
        """
        go (Pair a b) = do
          atomically (up a) -- first

          {- then {- the -} other -}
          S.atomically $ -- second
            up b -- last
          print 1
        """,
        """
        go (Pair a b) = do
          atomically $ do
            up a  -- first

            {- then {- the -} other -}
            -- second
            up b -- last
          print 1
        """,
    ),
    "blocks are spliced": (
        """
        go (Pair a b) = do
            atomically $ do
                x <- readTVar a
                let y = x
                    z = y + 1
                writeTVar a z
            atomically (do up b
                           return ())
        """,
        """
        go (Pair a b) = do
            atomically $ do
                x <- readTVar a
                let y = x
                    z = y + 1
                writeTVar a z
                up b
                return ()
        """,
    ),
    "a block that would capture a name stays nested": (
        """
        go (Pair a b) = do
          atomically do
            b <- readTVar a
            writeTVar a (b + 1)
          atomically $ up b
        """,
        """
        go (Pair a b) = do
          atomically $ do
            do
              b <- readTVar a
              writeTVar a (b + 1)
            up b
        """,
    ),
    "a result used by a later one, and one bound by the last": (
        """
        go (Pair a b) = do
          x <- atomically $ do
            up a
            readTVar a
          y <- atomically (swapTVar b x)
          print y
        """,
        """
        go (Pair a b) = do
          y <- atomically $ do
            x <- do
              up a
              readTVar a
            swapTVar b x
          print y
        """,
    ),
    "results used afterwards": (
        """
        go (Pair a b) = do
          x <- atomically (swapTVar a 0)
          y <- atomically (swapTVar b 0)
          print (x + y)
        """,
        """
        go (Pair a b) = do
          (x, y) <- atomically $ do
            x <- swapTVar a 0
            y <- swapTVar b 0
            return (x, y)
          print (x + y)
        """,
    ),
    "the shortest run": (
        """
        go (Pair a b) = do
          atomically (up a >> up b)
          atomically (up a)
          atomically (up b)
          atomically (up b >> up a)
        """,
        """
        go (Pair a b) = do
          atomically (up a >> up b)
          atomically $ do
            up a
            up b
          atomically (up b >> up a)
        """,
    ),
    "three": (
        """
        go (Pair a b) = do
          atomically (up a)
          atomically (up a)
          atomically (modifyTVar b (+ 2))
        """,
        """
        go (Pair a b) = do
          atomically $ do
            up a
            up a
            modifyTVar b (+ 2)
        """,
    ),
    "explicit braces": (
        """
        go (Pair a b) = do { atomically (up a); atomically (up b); print 1 }
        """,
        """
        go (Pair a b) = do { atomically (do
                               up a
                               up b); print 1 }
        """,
    ),
    "inside brackets": (
        """
        go (Pair a b) = () <$ forkIO (do atomically (up a)
                                         atomically (up b))
        """,
        """
        go (Pair a b) = () <$ forkIO (do atomically $ do
                                           up a
                                           up b)
        """,
    ),
    "hanging and aligned continuation lines": (
        """
        go (Pair a b) = do
          atomically $ readTVar a >>= \\x ->
            writeTVar a (x + 1)
          atomically $ case True of True -> up b
                                    False -> up b
        """,
        """
        go (Pair a b) = do
          atomically $ do
            readTVar a >>= \\x ->
              writeTVar a (x + 1)
            case True of True -> up b
                         False -> up b
        """,
    ),
    "both at once": (
        """
        go (Pair a b) = do
          atomically (up a)
          atomically $ let f = up
                           g = f in
            g b
        """,
        """
        go (Pair a b) = do
          atomically $ do
            up a
            (
                         let f = up
                             g = f in
              g b)
        """,
    ),
    "tabs": (
        "\ngo (Pair a b) = do\n\tatomically $ do\n\t\tup a\n\t\treturn ()\n\tatomically (up b)\n",
        "\ngo (Pair a b) = do\n\tatomically $ do\n\t\tup a\n\t\treturn ()\n\t\tup b\n",
    ),
    "a helper that is handed the variables": (
        """
        go (Pair a b) = both a b
        both :: TVar Int -> TVar Int -> IO ()
        both v w = do
          atomically (up v)
          atomically (up w)
        """,
        """
        go (Pair a b) = both a b
        both :: TVar Int -> TVar Int -> IO ()
        both v w = do
          atomically $ do
            up v
            up w
        """,
    ),
    "a let in between": (
        """
        go (Pair a b) = do
          x <- atomically (swapTVar a 0 >> readTVar b)
          let y = x - x -- nothing
          atomically (writeTVar b y)
          print y
        """,
        """
        go (Pair a b) = do
          y <- atomically $ do
            x <- swapTVar a 0 >> readTVar b
            let y = x - x  -- nothing
            writeTVar b y
            return y
          print y
        """,
    ),
    "a local function that is needed afterwards goes above": (
        """
        go (Pair a b) = do
          atomically (up a)
          let twice f = f . f
          atomically (modifyTVar b (twice id . (+ 1)))
          print (twice not True)
        """,
        """
        go (Pair a b) = do
          let twice f = f . f
          atomically $ do
            up a
            modifyTVar b (twice id . (+ 1))
          print (twice not True)
        """,
    ),
    "a name bound twice": (
        """
        go (Pair a b) = do
          x <- atomically (swapTVar a 0)
          x <- atomically (fmap (+ x) (swapTVar b 0))
          print x
        """,
        """
        go (Pair a b) = do
          x <- atomically $ do
            x <- swapTVar a 0
            fmap (+ x) (swapTVar b 0)
          print x
        """,
    ),
    "readTVarIO": (
        """
        go (Pair a b) = do
          x <- S.readTVarIO a
          atomically (writeTVar a (x + 1) >> up b)
        """,
        """
        go (Pair a b) = do
          atomically $ do
            x <- S.readTVar a
            writeTVar a (x + 1) >> up b
        """,
    ),
    "when": (
        """
        go (Pair a b) = do
          x <- atomically (readTVar a)
          when (x > 0) $ atomically $ do
            writeTVar a (x - 1)
            modifyTVar b pred
        """,
        """
        go (Pair a b) = do
          atomically $ do
            x <- readTVar a
            when (x > 0) $ do
              writeTVar a (x - 1)
              modifyTVar b pred
        """,
    ),
    "unless, over a block": (
        """
        go (Pair a b) = do
          x <- readTVarIO a
          unless (x > 0 {- positive -}) $ do
            let y = x + 1
            atomically (writeTVar a y >> up b)
        """,
        """
        go (Pair a b) = do
          {- positive -}
          atomically $ do
            x <- readTVar a
            unless (x > 0 ) $ do
              let y = x + 1
              writeTVar a y >> up b
        """,
    ),
    "if": (
        """
        go (Pair a b) = do
          x <- atomically (readTVar a)
          done <- if x > 0 then atomically (writeTVar b x) >> pure True else return False
          print done
        """,
        """
        go (Pair a b) = do
          done <- atomically $ do
            x <- readTVar a
            if x > 0
              then do
                writeTVar b x
                pure True
              else return False
          print done
        """,
    ),
    "case": (
        """
        go (Pair a b) = do
          x <- atomically (readTVar a)
          case x of
            0 -> pure ()
            n | n > 0 -> (atomically (writeTVar b n))
              | otherwise -> atomically $ writeTVar a n
        """,
        """
        go (Pair a b) = do
          atomically $ do
            x <- readTVar a
            case x of
              0 -> pure ()
              n | n > 0 -> writeTVar b n
                | otherwise -> writeTVar a n
        """,
    ),
    "comments in branches": (
        """
        go (Pair a b) = do
          x <- atomically (readTVar a)
          case x of
            -- empty
            0 -> pure () -- leave it
            _ -> if x > 0
              then do
                -- copy
                atomically (writeTVar b x) -- copied
              else -- in debt
                pure ()
        """,
        """
        go (Pair a b) = do
          atomically $ do
            x <- readTVar a
            case x of
              -- empty
              0 -> pure ()  -- leave it
              _ -> do
                if x > 0
                  then do
                    -- copy
                    writeTVar b x  -- copied
                  else do
                    -- in debt
                    pure ()
        """,
    ),
    "a chain with a signature": (
        """
        go (Pair a b) = atomically (up a) >> atomically (up b) :: IO ()
        """,
        """
        go (Pair a b) = atomically (do
                          up a
                          up b) :: IO ()
        """,
    ),
    "lifted": (
        """
        go (Pair a b) = do
          liftIO . atomically $ up a
          liftIO $ atomically $ up a >> up a
          liftIO (S.atomically (up a >> up a))
          void . (liftIO . atomically) $ modifyTVar b (+ 5)
        """,
        """
        go (Pair a b) = do
          liftIO . atomically $ do
            up a
            up a >> up a
            up a >> up a
            void $ modifyTVar b (+ 5)
        """,
    ),
    "a composition in brackets": (
        """
        go (Pair a b) = do
          (liftIO . atomically) (up a)
          (atomically) do up b
        """,
        """
        go (Pair a b) = do
          liftIO . atomically $ do
            up a
            up b
        """,
    ),
    "a chain": (
        """
        go (Pair a b) = do
          print 1
          atomically (up a) >> atomically (up b)
        """,
        """
        go (Pair a b) = do
          print 1
          atomically $ do
            up a
            up b
        """,
    ),
    "a pattern that can fail": (
        """
        go (Pair a b) = do
          Just x <- atomically (Just <$> readTVar a)
          atomically (writeTVar b x)
          print x
        """,
        """
        go (Pair a b) = do
          Just x <- atomically $ do
            found <- Just <$> readTVar a
            case found of
              Just x -> do
                writeTVar b x
                return (Just x)
              _ -> return Nothing
          print x
        """,
    ),
    "a pattern that can fail, at the end of the block": (
        """
        go (Pair a b) = do
          [x] <- atomically (pure <$> readTVar a)
          atomically (writeTVar b x)
        """,
        """
        go (Pair a b) = do
          Just result <- atomically $ do
            found <- pure <$> readTVar a
            case found of
              [x] -> do
                result <- writeTVar b x
                return (Just result)
              _ -> return Nothing
          return result
        """,
    ),
    "a pattern that cannot fail": (
        """
        go (Pair a b) = do
          (_, ()) <- atomically ((1, ()) <$ up a)
          atomically (up b)
        """,
        """
        go (Pair a b) = do
          atomically $ do
            (_, ()) <- (1, ()) <$ up a
            up b
        """,
    ),
    "return is taken": (
        """
        go (Pair a b) = do
          return <- atomically (swapTVar a 0)
          atomically (writeTVar b 0)
          print return
        """,
        """
        go (Pair a b) = do
          return <- atomically $ do
            return <- swapTVar a 0
            writeTVar b 0
            pure return
          print return
        """,
    ),
    "it may block": (
        """
        go (Pair a b) = do
          atomically (up a)
          atomically (readTVar b >>= check . (< 9) >> up b)
        """,
        """
        go (Pair a b) = do
          atomically $ do
            up a
            readTVar b >>= check . (< 9) >> up b
        """,
    ),
}

REFUSED = {
    "still violated": ("not be proved", ["atomically (up a)", "atomically (up a)"]),
    "already proved": (None, ["atomically (up a >> up b)", "atomically (up a >> up b)"]),
    "IO in between": ("IO in between", ["atomically (up a)", "print 1", "atomically (up b)"]),
    "IO in a branch": (
        "IO in between",
        ["x <- atomically (readTVar a)", "when (x > 0) $ print x >> atomically (writeTVar b x)"],
    ),
    "would never commit": (
        "could never commit",
        [
            "atomically (writeTVar a 1)",
            "atomically (readTVar a >>= check . (== 0) >> writeTVar b 1)",
        ],
    ),
    "waits on what it wrote": (
        "one writes `a` and a later one waits on it",
        ["atomically (up a)", "atomically (readTVar a >>= check . (== 3) >> up b)"],
    ),
    "waits for an answer": (
        "writes `asked` and a later one waits for `go` to answer in `told`",
        [
            "asked <- newTVarIO False",
            "told <- newTVarIO False",
            "forkIO (readTVarIO asked >>= \\x -> when x (atomically (writeTVar told True)))",
            "atomically (writeTVar asked True >> up a)",
            "atomically (readTVar told >>= check >> up b)",
        ],
    ),
    "waits for code that is out of sight": (
        "out of sight to change `b`",
        ["atomically (up a)", "atomically (readTVar b >>= check . (> 0) >> modifyTVar a pred)"],
    ),
    "a failed match would commit half": (
        "not be proved",
        ["[_] <- atomically (up a >> fmap (`replicate` ()) (readTVar a))", "atomically (up b)"],
    ),
    "a local function with two types": (
        "`with` is used afterwards",
        [
            "x <- atomically (swapTVar a 0)",
            "let with y = (x, y)",
            "atomically (writeTVar b 0)",
            "print (with 'c', with ())",
        ],
    ),
    "an atomically of the user's own": (
        "IO in between",
        [
            "let atomically t = print 1 >> S.atomically t",
            "S.atomically (up a)",
            "atomically (up b)",
        ],
    ),
    "hidden by an ignore": (
        "not be proved",
        ["{- STM ignore it is known -}", "atomically (up a)", "atomically (up a)"],
    ),
}

IMPORTS = {
    "import Control.Concurrent.STM (TVar, atomically, readTVarIO, writeTVar)": (
        "import Control.Concurrent.STM (readTVar)\n",
        "readTVar",
    ),
    "import Control.Concurrent.STM hiding (readTVar)\nreadTVar = ()": (
        "import qualified Control.Concurrent.STM (readTVar)\n",
        "Control.Concurrent.STM.readTVar",
    ),
}
