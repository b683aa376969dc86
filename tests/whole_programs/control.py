"""Loops, handlers and the like that go round statements, and leave safe ones safe."""

from whole_programs.routes import entry
from whole_programs.source import block, do
from whole_programs.steps import failure

IN_IO, IN_STM, RUNNERS = {}, {}, {}
in_io, in_stm, runner = entry(IN_IO), entry(IN_STM), entry(RUNNERS)


@in_io
def loop(s, body):
    k = s.random.randint(1, 12)
    heads = [f"replicateM_ {k} $ ", "forM_ [0 .. abs n] $ \\_ -> ", 'forM_ "ab" $ \\_ -> ']
    return [s.random.choice(heads) + do(body)]


@in_io
def own_loop(s, body):
    f = s.name("again")
    again = do([*body, f"{f} (rounds - 1)"], 6)
    return [
        f"let {f} rounds = when (rounds > (0 :: Int)) $ {again}",
        f"{f} {s.random.randint(1, 4)}",
    ]


@in_io
def cleanup(s, body):
    forms = [
        "bracket (return n) (\\_ -> return ()) (\\_ -> {})",
        "bracket_ (return ()) ({}) (return ())",
        "return () `finally` ({})",
        "mask_ ({})",
        "void (timeout 60000000 ({}))",
    ]
    return [s.random.choice(forms).format(do(body))]


@in_io
def handler(s, body):
    name = failure(s)
    forms = [
        "throwIO {0} `catch` \\{0} -> {1}",
        "try (throwIO {0}) >>= either (\\{0} -> {1}) return",
    ]
    return [s.random.choice(forms).format(name, do(body))]


@in_io
def branch(s, body):
    k = s.random.randint(20, 99)
    return [
        s.random.choice(
            [
                f"unless (n > {k}) $ {do(body)}",
                block(f"case compare n {k} of", ["GT -> print n", f"_ -> {do(body)}"]),
            ]
        )
    ]


@in_io
def two_threads(s, body):
    return [f"mapConcurrently_ (\\_ -> {do(body)}) [(), ()]"]


@in_stm
def alternative(s, at, body):
    spoil = do([*at.add("-50"), "retry"])
    forms = [
        f"({spoil}) `orElse` ({do(body)})",
        f"({do(body)}) `orElse` retry",
        f"msum [retry, {do(body)}]",
    ]
    return [s.random.choice(forms)]


@in_stm
def rollback(s, at, body):
    name = failure(s)
    return [f"({do([*at.add('-50'), f'throwSTM {name}'])}) `catchSTM` \\{name} -> {do(body)}"]


@in_stm
def dip(s, at, body):
    """The invariant is broken and mended within the transaction."""
    variable, k = at.variables[0], s.random.randint(1, 9)
    return [f"modifyTVar' {variable} (subtract {k})", f"modifyTVar' {variable} (+ {k})", *body]


@in_stm
def combinator(s, at, body):
    f = s.function("inside", "Bool -> STM () -> STM ()", "wanted action", "when wanted action")
    return [f"{f} (n < {s.random.randint(20, 99)}) $ {do(body)}"]


@in_stm
def traversal(s, at, body):
    return [f"forM_ {s.random.choice(['[n]', '(Just n)', '(take 1 [n, n])'])} $ \\_ -> {do(body)}"]


@runner
def wrapper(s):
    """A runner is a function that stands for `atomically`."""
    head, body = s.random.choice(
        [
            ("", "liftIO . atomically"),
            ("action", "liftIO (atomically action)"),
            ("action", "liftIO (mask_ (atomically (action >>= return)))"),
        ]
    )
    return s.function("transact", "MonadIO m => STM a -> m a", head, body)


@runner
def own_class(s):
    monad, method = f"Monad{s.type_name()}", s.name("transact")
    s.declare(
        f"class Monad m => {monad} m where {method} :: STM a -> m a",
        f"instance {monad} IO where {method} = atomically",
    )
    return method


@runner
def through_newtype(s):
    name = s.type_name()
    s.declare(f"newtype {name} a = {name} (STM a)")
    body = s.random.choice(
        ["coerce (atomically :: STM a -> IO a)", f"\\({name} it) -> inline atomically it"]
    )
    f = s.function("commit", f"forall a. {name} a -> IO a", "", body, needs="ScopedTypeVariables")
    return f"{f} . {name}"


@runner
def composition(s):
    return s.random.choice(["atomically . void", "void . atomically"])


@runner
def pure_looking(s):
    return (
        f"evaluate . {s.function('quietly', 'STM a -> a', 'a', 'unsafePerformIO (atomically a)')}"
    )
