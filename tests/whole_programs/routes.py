"""How a value gets from one place to the next: a record, a variable or an action alike.

A hop takes the value's type `t` and name `x`, and `rest`, which makes the IO statements that use it
under another name. It gives statements that run those exactly once. The number `n` is always in
scope. The ways to take variables out of their record have the same form.
"""

from whole_programs.source import block, do

HOPS, PROJECTIONS = {}, {}


def entry(table):
    def register(function):
        table[function.__name__.strip("_")] = function
        return function

    return register


hop, projection = entry(HOPS), entry(PROJECTIONS)


def receiver(s, t, rest):
    """A top-level function that goes on, applied to `n`."""
    y = s.name()
    return f"{s.function('use', f'Int -> {t} -> IO ()', f'n {y}', do(rest(y)))} n"


def lambda_(s, rest, pattern="{}"):
    y = s.name()
    return f"(\\{pattern.format(y)} -> {do(rest(y))})"


def bound(s, action, rest):
    y = s.name()
    return [f"{y} <- {action}", *rest(y)]


def let(s, value, rest):
    y = s.name()
    return [f"let {y} = {value}", *rest(y)]


def wrapper(s, t, deriving=""):
    name, field = s.type_name(), s.name("the")
    s.declare(
        f"{s.random.choice(['data', 'newtype'])} {name} = {name} {{{field} :: {t}}}{deriving}"
    )
    return name, field


@hop
def call(s, t, x, rest):
    return [f"{receiver(s, t, rest)} {x}"]


@hop
def local_function(s, t, x, rest):
    f, y = s.name("go"), s.name()
    return [f"let {f} {y} = {do(rest(y), 6)}", f"{f} {x}"]


@hop
def where_clause(s, t, x, rest):
    f, go, y = s.name("use"), s.name("go"), s.name()
    local = block("where", [f"{go} {y} = {do(rest(y))}"])
    s.declare(f"{f} :: Int -> {t} -> IO ()", block(f"{f} n = {go}", [local]))
    return [f"{f} n {x}"]


@hop
def no_signature(s, t, x, rest):
    f, y = s.name("use"), s.name()
    s.declare(f"{f} n {y} = const ({do(rest(y))}) (n :: Int, {y} :: {t})")
    return [f"{f} n {x}"]


@hop
def combinators(s, t, x, rest):
    forms = [
        "({0} . fst) ({1}, n)",
        "uncurry (flip (const {0})) ({1}, n)",
        "foldr (\\it after -> {0} it >> after) (return ()) [{1}]",
        "foldMap {0} (Just {1})",
        "sequence_ (zipWith ($) [{0}] (repeat {1}))",
        "join ({0} <$> pure {1})",
        "maybe (return ()) {0} (Just {1})",
        "foldM_ (const {0}) () [{1}]",
        "fix (\\again k -> if k > (0 :: Int) then again (k - 1) else {0} {1}) 2",
    ]
    onward = lambda_(s, rest) if s.random.random() < 0.5 else f"({receiver(s, t, rest)})"
    return [s.random.choice(forms).format(onward, x)]


@hop
def higher_rank(s, t, x, rest):
    signature = f"(forall r. ({t} -> r) -> r) -> {t}"
    f = s.function("open", signature, "packed", "packed id", needs="RankNTypes")
    return let(s, f"{f} (\\k -> k {x})", rest)


@hop
def callback(s, t, x, rest):
    signature = s.random.choice(["a -> (a -> IO ()) -> IO ()", f"{t} -> ({t} -> IO ()) -> IO ()"])
    body = s.random.choice(["k x", "return x >>= k", "mapM_ k (Just x)"])
    return [f"{s.function('with', signature, 'x k', body)} {x} {lambda_(s, rest)}"]


@hop
def returned_closure(s, t, x, rest):
    make = s.function("new", f"Int -> IO ({t} -> IO ())", "n", f"return {lambda_(s, rest)}")
    return bound(s, f"{make} n", lambda f: [f"{f} {x}"])


@hop
def capturing_closure(s, t, x, rest):
    make = s.function("keep", f"{t} -> IO (() -> {t})", "x", "return (\\_ -> x)")
    return bound(s, f"{make} {x}", lambda f: let(s, f"{f} ()", rest))


@hop
def recursion(s, t, x, rest):
    f, y = s.name("down"), s.name()
    s.declare(
        f"{f} :: Int -> Int -> {t} -> IO ()",
        f"{f} depth n {y} | depth > 0 = {f} (depth - 1) n {y}",
        f"{f} _ n {y} = {do(rest(y))}",
    )
    return [f"{f} {s.random.randint(0, 6)} n {x}"]


@hop
def record_field(s, t, x, rest):
    name, field = wrapper(s, t)
    return call(s, name, f"({name} {x})", lambda y: let(s, f"{field} {y}", rest))


@hop
def record_update(s, t, x, rest):
    name, field = wrapper(s, f"Maybe {t}")
    updated = f"({name} Nothing) {{{field} = Just {x}}}"
    return let(s, updated, lambda y: [f"forM_ ({field} {y}) {lambda_(s, rest)}"])


@hop
def record_of_actions(s, t, x, rest):
    name, run, y = s.type_name(), s.name("run"), s.name()
    s.declare(f"data {name} = {name} {{{run} :: Int -> IO (), {s.name()} :: String}}")
    make = s.function("open", f"{t} -> {name}", y, f'{name} (\\n -> {do(rest(y))}) "x"')
    return [f"{run} ({make} {x}) n"]


@hop
def container(s, t, x, rest):
    key = s.random.randint(0, 9)
    kind, made, each = s.random.choice(
        [
            (f"[{t}]", f"[{x}]", "{}"),
            (f"[{t}]", f"(replicate 3 {x})", "(take 1 (reverse {}))"),
            (f"(Maybe {t})", f"(Just {x})", "{}"),
            (f"(Either String {t})", f"(Right {x})", "{}"),
            (f"[(Int, {t})]", f"[({key}, {x})]", f"(lookup {key} {{}})"),
            (f"(Map.Map Int {t})", f"(Map.singleton {key} {x})", f"(Map.lookup {key} {{}})"),
            (f"(Map.Map Int {t})", f"(Map.fromList [({key}, {x})])", "(Map.elems {})"),
            (f"(Seq.Seq {t})", f"(Seq.singleton {x})", "{}"),
        ]
    )
    onward = s.random.choice([call, local_function])
    return onward(s, kind, made, lambda y: [f"forM_ {each.format(y)} {lambda_(s, rest)}"])


@hop
def own_container(s, t, x, rest):
    name = s.type_name()
    s.declare(
        f"data {name} a = No{name} | {name} a ({name} a) deriving (Functor, Foldable)",
        needs="DeriveFunctor DeriveFoldable",
    )
    return [f"mapM_ {lambda_(s, rest)} (fmap fst ({name} ({x}, n) No{name}))"]


@hop
def coercion(s, t, x, rest):
    name = s.type_name()
    s.declare(f"newtype {name} = {name} {t}")
    return call(s, name, f"(coerce ({x} :: {t}))", lambda y: let(s, f"coerce {y} :: {t}", rest))


def has_class(s, t):
    (name, field), has, method = wrapper(s, t), f"Has{s.type_name()}", s.name("get")
    s.declare(f"class {has} a where {method} :: a -> {t}")
    s.declare(f"instance {has} {name} where {method} = {field}")
    return name, has, method


@hop
def class_getter(s, t, x, rest):
    name, has, method = has_class(s, t)
    body = do(let(s, f"{method} env", rest))
    return [f"{s.function('use', f'{has} e => Int -> e -> IO ()', 'n env', body)} n ({name} {x})"]


@hop
def class_action(s, t, x, rest):
    (name, _), runs, method, twin, y = wrapper(s, t), s.type_name(), s.name(), s.name(), s.name()
    signature = f"{method}, {twin} :: Int -> a -> IO ()"
    s.declare(block(f"class {runs} a where", [signature, f"{twin} n = {method} n"]))
    s.declare(f"instance {runs} () where {method} _ _ = return ()")
    s.declare(block(f"instance {runs} {name} where", [f"{method} n ({name} {y}) = {do(rest(y))}"]))
    return [f"{s.random.choice([method, twin])} n ({name} {x})"]


@hop
def existential(s, t, x, rest):
    some = s.type_name()
    if s.random.random() < 0.5:
        name, has, method = has_class(s, t)
        parts, made, pattern, out = f"{has} a => {some} a", f"({name} {x})", "it", f"{method} it"
    else:
        parts, made, pattern, out = f"{some} a (a -> {t})", f"({x}, n) fst", "it out", "out it"
    s.declare(f"data {some} = forall a. {parts}", needs="ExistentialQuantification")
    body = do(let(s, out, rest))
    opener = s.function("open", f"Int -> {some} -> IO ()", f"n ({some} {pattern})", body)
    return [f"{opener} n ({some} {made})"]


@hop
def indexed_type(s, t, x, rest):
    name = s.type_name()
    constructors = [f"{name} :: {t} -> {name} {t}", f"Just{name} :: {name} a -> {name} (Maybe a)"]
    s.declare(block(f"data {name} a where", constructors), needs="GADTs")
    body = block("case e of", [f"{name} it -> it", f"Just{name} inner -> Just (SELF inner)"])
    f = s.name("run")
    s.declare(f"{f} :: {name} a -> a", f"{f} e = {body.replace('SELF', f)}")
    return [f"forM_ ({f} (Just{name} ({name} {x}))) {lambda_(s, rest)}"]


@hop
def associated_type(s, t, x, rest):
    (name, field), has, part, method = wrapper(s, t), s.type_name(), s.type_name(), s.name("get")
    s.declare(
        block(f"class {has} a where", [f"type {part} a", f"{method} :: a -> {part} a"]),
        block(f"instance {has} {name} where", [f"type {part} {name} = {t}", f"{method} = {field}"]),
        needs="TypeFamilies",
    )
    return let(s, f"{method} ({name} {x})", rest)


@hop
def library_class(s, t, x, rest):
    """The library calls back into an instance of the program's."""
    name, y = s.type_name(), s.name()
    s.declare(
        f"data {name} = {name} Int {t} | Ready{name} (IO ())",
        block(
            f"instance Semigroup {name} where",
            [f"{name} n {y} <> _ = Ready{name} $ {do(rest(y))}", "other <> _ = other"],
        ),
        f"instance Monoid {name} where mempty = Ready{name} (return ())",
    )
    joined = s.random.choice(["mconcat [{}]", "{} <> mempty", "foldMap id [{}, mempty]"])
    alternatives = [f"Ready{name} ready -> ready", "_ -> return ()"]
    return [block(f"case {joined.format(f'{name} n {x}')} of", alternatives)]


@hop
def dynamic(s, t, x, rest):
    return [f"forM_ (fromDynamic (toDyn ({x} :: {t})) :: Maybe {t}) {lambda_(s, rest)}"]


@hop
def transformer_output(s, t, x, rest):
    forms = ["execWriterT (tell [{}])", "execStateT (modify ({} :)) []"]
    made = s.random.choice(forms).format(x)
    return bound(s, made, lambda y: [f"forM_ {y} {lambda_(s, rest)}"])


@hop
def transformer(s, t, x, rest):
    monad, fetch, run = s.random.choice(
        [("ReaderT", "ask", "runReaderT"), ("StateT", "get", "evalStateT")]
    )
    body = do(bound(s, fetch, lambda y: [f"liftIO $ {do(rest(y))}"]))
    return [f"{run} ({s.function('step', f'Int -> {monad} {t} IO ()', 'n', body)} n) {x}"]


@hop
def monad_class(s, t, x, rest):
    app, monad, fetch = s.type_name(), f"Monad{s.type_name()}", s.name("fetch")
    s.declare(
        f"newtype {app} a = {app} {{un{app} :: ReaderT {t} IO a}}",
        "  deriving (Functor, Applicative, Monad, MonadIO)",
        f"class Monad m => {monad} m where {fetch} :: m {t}",
        f"instance {monad} {app} where {fetch} = {app} ask",
        needs="GeneralizedNewtypeDeriving FlexibleContexts",
    )
    own = s.random.random() < 0.5
    context = f"{monad} m" if own else f"MonadReader {t} m"
    body = do(bound(s, fetch if own else "ask", lambda y: [f"liftIO $ {do(rest(y))}"]))
    step = s.function("step", f"({context}, MonadIO m) => Int -> m ()", "n", body)
    return [f"runReaderT ({f'un{app} ' if own else ''}({step} n)) {x}"]


@hop
def early_exit(s, t, x, rest):
    if s.random.random() < 0.5:
        return [f"runContT (return {x}) {lambda_(s, rest)}"]
    return [f"runExceptT (throwError {x}) >>= either {lambda_(s, rest)} return"]


def lens_on(s, whole, t, field):
    signature = f"Functor f => ({t} -> f {t}) -> {whole} -> f {whole}"
    body = f"fmap (\\new -> it {{{field} = new}}) (k ({field} it))"
    lens = s.function("at", signature, "k it", body)
    signature = "((a -> Const a a) -> s -> Const a s) -> s -> a"
    return f"{s.function('view', signature, 'l it', 'getConst (l Const it)')} {lens}"


@hop
def lens(s, t, x, rest):
    name, field = wrapper(s, t)
    return let(s, f"{lens_on(s, name, t, field)} ({name} {x})", rest)


@hop
def generated_lens(s, t, x, rest):
    name, field, f = s.type_name(), s.name(), s.name("open")
    splice = s.random.choice(["makeLenses", "makeClassy"])
    body = s.random.choice([f"it ^. {field}", f"(it & {field} %~ id) ^. {field} . to id"])
    s.declare(
        f"data {name} = {name} {{_{field} :: {t}, _{s.name()} :: Int}}",
        f"{splice} ''{name}",
        f"{f} :: {name} -> {t}",
        f"{f} it = {body}",
        needs="TemplateHaskell",
    )
    return let(s, f"{f} ({name} {x} n)", rest)


@hop
def arrows(s, t, x, rest):
    form = s.random.choice(["(arr fst >>> {0}) ({1}, n)", "({0} <<< arr snd) (n, {1})"])
    return [form.format(lambda_(s, rest), x)]


@hop
def other_prelude(s, t, x, rest):
    f = s.name("with")
    body = s.random.choice(
        ["k $ x", "runRIO x (ask >>= liftIO . k)", "for_ (listToMaybe [x]) k", "(id >>> k) x"]
    )
    pragmas = ["{-# LANGUAGE NoImplicitPrelude #-}", "import RIO"]
    s.declare(f"{f} :: a -> (a -> IO ()) -> IO ()", f"{f} x k = {body}", pragmas=pragmas)
    return [f"{f} {x} {lambda_(s, rest)}"]


@hop
def pattern_synonym(s, t, x, rest):
    name = s.type_name()
    s.declare(
        f"pattern {name} :: {t} -> ({t}, Bool)",
        f"pattern {name} it = (it, True)",
        needs="PatternSynonyms",
    )
    return [f"{lambda_(s, rest, f'({name} {{}})')} ({name} {x})"]


@hop
def view_pattern(s, t, x, rest):
    y = s.name()
    signature = f"Int -> (Bool, {t}) -> IO ()"
    f = s.function("use", signature, f"n (snd -> {y})", do(rest(y)), needs="ViewPatterns")
    return [f"{f} n (True, {x})"]


@hop
def implicit_parameter(s, t, x, rest):
    y = s.name()
    signature, body = f"(?{y} :: {t}) => Int -> IO ()", do(let(s, f"?{y}", rest))
    f = s.function("use", signature, "n", body, needs="ImplicitParams")
    return [f"let ?{y} = {x} in {f} n"]


@hop
def exception(s, t, x, rest):
    name, _ = wrapper(s, t)
    s.declare(f'instance Show {name} where show _ = "{name}"', f"instance Exception {name}")
    form = s.random.choice(
        ["throwIO {}", "throw {}", "atomically (throwSTM {})", "evaluate (throw {})"]
    )
    return [f"{form.format(f'({name} {x})')} `catch` {lambda_(s, rest, f'({name} {{}})')}"]


@hop
def mutable_cell(s, t, x, rest):
    make, take = s.random.choice(
        [
            ("newIORef", "readIORef {}"),
            ("newMVar", "takeMVar {}"),
            ("newTVarIO", "readTVarIO {}"),
            ("newTMVarIO", "atomically (takeTMVar {})"),
        ]
    )
    return bound(s, f"{make} {x}", lambda cell: bound(s, take.format(cell), rest))


@hop
def global_cell(s, t, x, rest):
    cell = s.name()
    s.declare(
        f"{cell} :: TVar (Maybe {t})",
        f"{cell} = unsafePerformIO (newTVarIO Nothing)",
        f"{{-# NOINLINE {cell} #-}}",
    )
    body = f"readTVarIO {cell} >>= mapM_ {lambda_(s, rest)}"
    onward = s.function("use", "Int -> IO ()", "n", body)
    return [f"atomically (writeTVar {cell} (Just {x}))", f"{onward} n"]


@hop
def mailbox(s, t, x, rest):
    make, send, take = s.random.choice(
        [
            ("newChan", "writeChan {} {}", "readChan {}"),
            ("newEmptyMVar", "putMVar {} {}", "takeMVar {}"),
            ("newTQueueIO", "atomically (writeTQueue {} {})", "atomically (readTQueue {})"),
            ("newTBQueueIO 2", "atomically (writeTBQueue {} {})", "atomically (readTBQueue {})"),
            ("newTChanIO", "atomically (writeTChan {} {})", "atomically (readTChan {})"),
        ]
    )
    box = s.name()
    sending = f"_ <- forkIO ({send.format(box, x)})"
    return [f"{box} <- {make}", sending, *bound(s, take.format(box), rest)]


@hop
def thread(s, t, x, rest):
    done, work = s.name(), f"({receiver(s, t, rest)} {x})"
    forked = f"_ <- forkFinally {work} (\\_ -> putMVar {done} ())"
    return s.random.choice(
        [
            [f"{done} <- newEmptyMVar", forked, f"takeMVar {done}"],
            [f"withAsync {work} wait"],
            [f"concurrently_ (return ()) {work}"],
        ]
    )


@hop
def thread_result(s, t, x, rest):
    return bound(s, f"async (return {x}) >>= wait", rest)


@hop
def preprocessor(s, t, x, rest):
    f, macro, target = s.name("pass"), s.name().upper(), receiver(s, t, rest)
    s.declare(
        f"#define {macro}(a, b) b",
        f"{f} :: Int -> {t} -> IO ()",
        s.random.choice([f"#ifdef {macro}", "#if __GLASGOW_HASKELL__ >= 800"]),
        f"{f} n x = {macro}(return (), {target} x)",
        "#else",
        f"{f} _ _ = return ()",
        "#endif",
    )
    return [f"{f} n {x}"]


def together(parts):
    return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"


@projection
def selector(s, world, x, rest):
    return let(s, together(world.variables(x)), rest)


@projection
def constructor_pattern(s, world, x, rest):
    names = [s.name() for _ in world.fields]
    pattern = " ".join([world.record, *names, *["_"] * world.labelled])
    return [block(f"case {x} of", [f"{pattern} -> {do(let(s, together(names), rest))}"])]


@projection
def wild_cards(s, world, x, rest):
    t = together([world.variable_type] * len(world.fields))
    parameter, body = f"{world.record} {{..}}", together(world.fields)
    f = s.function("open", f"{world.record} -> {t}", parameter, body, needs="RecordWildCards")
    return let(s, f"{f} {x}", rest)


@projection
def instance_on_record(s, world, x, rest):
    has, method = f"Has{s.type_name()}", s.name("get")
    t = together([world.variable_type] * len(world.fields))
    s.declare(f"class {has} a where {method} :: a -> {t}")
    s.declare(
        f"instance {has} {world.record} where {method} it = {together(world.variables('it'))}"
    )
    return let(s, f"{method} {x}", rest)


@projection
def lens_on_record(s, world, x, rest):
    views = [lens_on(s, world.record, world.variable_type, field) for field in world.fields]
    return let(s, together([f"{view} {x}" for view in views]), rest)
