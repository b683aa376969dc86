"""What is done with the state once it has arrived: IO statements, around one transaction or more.

If `safe`, they keep the invariant from every state that satisfies it, and for every argument.
"""

from collections.abc import Callable
from dataclasses import dataclass

from whole_programs.amounts import AMOUNTS, guarded_number, natural, signed
from whole_programs.source import Source, block, do
from whole_programs.worlds import COUPLED, HOLDERS, RECORDS, SHAPES, World


@dataclass(frozen=True, slots=True)
class Site:
    """`scope` has the types of the names that hold the state. `commit` runs STM statements."""

    source: Source
    world: World
    scope: dict[str, str]
    variables: list[str]
    commit: Callable[[list[str]], list[str]]

    def add(self, amount):
        return self.world.add(self.variables, amount)

    def adding(self, amount):
        return f"({do(self.add(amount))})"

    def given(self, parameters, statements, watch=""):
        """Moves statements to a top-level function with more parameters, and gives a call of it."""
        every = {"n": "Int"} | self.scope | parameters
        signature = " -> ".join([*every.values(), "IO ()"])
        f = self.source.function("apply", signature, " ".join(every), watch + do(statements))
        return " ".join([f, "n", *self.scope])


@dataclass(frozen=True, slots=True)
class Step:
    make: Callable
    shapes: tuple[str, ...] = SHAPES
    holders: tuple[str, ...] = HOLDERS
    needs_record: bool = False


def _adds(amount):
    return lambda s, at, safe: at.commit(at.add(f"({amount(s, safe)})"))


STEPS = {name: Step(_adds(amount)) for name, amount in AMOUNTS.items()}
ONE_STATE = tuple(shape for shape in SHAPES if shape not in ("history", "rising"))


def step(**conditions):
    def register(function):
        STEPS[function.__name__] = Step(function, **conditions)
        return function

    return register


def failure(s, methods="", field=""):
    name = s.type_name()
    s.declare(f"data {name} = {name}{field} deriving Show", f"instance Exception {name}{methods}")
    return name


def spend(at, name):
    """A function that trusts a guarded number."""
    return at.given({f"({name} k)": name}, at.commit(at.add("k")), "«watchMade (k >= 0) $ »")


@step(shapes=ONE_STATE, holders=RECORDS, needs_record=True)
def contract_in_mid_transaction(s, at, safe):
    body, contract = at.world.slack(at.world.variables("it")), "contract :: Ok -> {r | r >= 0}"
    getter = s.function("room", f"{at.world.record} -> STM Int", "it", body, contract)
    (record,) = at.scope
    use = s.random.choice(["left `seq` return ()", "when (left > 1000) (return ())"])
    return at.commit([*at.add(natural(s, safe)), f"left <- {getter} {record}", use])


@step(shapes=ONE_STATE)
def checked_withdrawal(s, at, safe):
    enough = f"left + n >= {0 if safe else -s.random.randint(1, 5)}"
    update = f"({do(at.world.add(at.variables, 'n', may_reset=False))})"
    guarded = [f"when ({enough}) {update}", f"(check ({enough}) >> {update}) `orElse` return ()"]
    return at.commit([f"left <- {at.world.slack(at.variables)}", s.random.choice(guarded)])


@step()
def stm_helper(s, at, safe):
    signature = " -> ".join(["Int", *at.scope.values(), "STM ()"])
    parameters = " ".join(["n", *at.scope])
    f = s.function("shift", signature, parameters, do(at.add(natural(s, safe))))
    return at.commit([f"{f} {parameters}"])


@step()
def variable_chosen_in_transaction(s, at, safe):
    """A harmless variable is spoilt, unless the guarded one has taken its place."""
    sign = "+" if at.world.shape == "ceiling" else "subtract"
    repoint = f"when ({'n /= n' if safe else 'n < 0'}) (writeTVar pointer {at.variables[0]})"
    spoil = f"readTVar pointer >>= \\v -> modifyTVar' v ({sign} 1)"
    made = [f"spare <- newTVarIO (0 :: {at.world.number})", "pointer <- newTVarIO spare"]
    return [*made, *at.commit([repoint, spoil, *at.add("0")])]


@step(shapes=ONE_STATE, holders=RECORDS)
def second_record(s, at, safe):
    other = s.name()
    made = at.world.construct(other, natural(s, safe))
    return [*made, *at.commit(at.world.add(at.world.variables(other), "1") + at.add("0"))]


@step()
def assumed_action(s, at, safe):
    body = f"atomically (modifyTVar' v (subtract {s.random.randint(10, 30)}))"
    f = s.function("adjust", "TVar Int -> IO ()", "v", body, "assume :: Ok -> Any")
    use = ["k <- readTVar draft", *at.add("max 0 k" if safe else "k")]
    return [f"draft <- newTVarIO {signed(s, True)}", f"{f} draft", *at.commit(use)]


@step()
def thrown_value(s, at, safe):
    name = guarded_number(s, " deriving Show")
    carrier = failure(s, field=f" {name}")
    form = s.random.choice(["atomically (throwSTM {})", "atomically (throw {})", "throwIO {}"])
    thrown = form.format(f"({carrier} ({name} {natural(s, safe)}))")
    f = s.function("reject", "Int -> IO ()", "n", thrown)
    return [f"{f} n `catch` \\({carrier} it) -> {spend(at, name)} it"]


@step()
def derived_arithmetic(s, at, safe):
    name = guarded_number(s, " deriving (Eq, Ord, Num)", "GeneralizedNewtypeDeriving")
    value = s.random.choice(
        ["a + b", "max a b", "a * b"] if safe else ["a - b", "negate b", "b * (-1)"]
    )
    f = at.given({"a": name, "b": name}, [f"{spend(at, name)} ({value})"])
    return [f"{f} ({name} {s.random.randint(0, 4)}) ({name} {s.random.randint(5, 9)})"]


@step()
def derived_reading(s, at, safe):
    name = guarded_number(s, " deriving (Read, Bounded)")
    made = [f'read "{name} {signed(s, safe)}"', "maxBound" if safe else "minBound"]
    return [f"{spend(at, name)} ({made[0] if safe else s.random.choice(made)})"]


@step()
def derived_functor(s, at, safe):
    name = s.type_name()
    invariant = f"{{- STM invariant {name} lo hi | lo <= hi -}}"
    s.declare(f"data {name} a = {name} a a deriving Functor", invariant, needs="DeriveFunctor")
    statements, watch = at.commit(at.add("hi - lo")), "«watchMade (lo <= hi) $ »"
    fit = at.given({f"({name} lo hi)": f"{name} Int"}, statements, watch)
    change = s.random.choice(["(+ n)", "(* 2)"] if safe else ["negate", "(* n)"])
    f = at.given({"range": f"{name} Int"}, [f"{fit} (fmap {change} range)"])
    return [f"{f} ({name} {s.random.randint(0, 4)} {s.random.randint(5, 9)})"]


@step()
def empty_type(s, at, safe):
    t = f"Either Void {'Word8' if safe else 'Int8'}"
    left = s.random.choice(["absurd", "(const (-1))"])
    f = at.given({"choice": t}, at.commit(at.add(f"either {left} fromIntegral choice")))
    return [f"{f} (Right (fromIntegral n))"]


def handled(at, body, first, second, first_is_safe):
    """Of two handlers, one keeps the invariant."""
    s = at.source
    one, two = at.adding(signed(s, first_is_safe)), at.adding(signed(s, not first_is_safe))
    return at.commit([f"(({body}) {first} -> {one}) {second} -> {two}"])


@step()
def handler_by_type(s, at, safe):
    one, two = failure(s), failure(s)
    thrown = s.random.choice([one, two])
    body = f"{s.random.choice(['throwSTM', 'throw'])} {thrown}"
    return handled(at, body, f"`catchSTM` \\{one}", f"`catchSTM` \\{two}", safe == (thrown == one))


@step()
def own_exception_methods(s, at, safe):
    actual = failure(s)
    posing = failure(s, f" where toException _ = toException {actual}")
    first, second = f"`catchSTM` \\{posing}", f"`catchSTM` \\{actual}"
    return handled(at, f"throwSTM {posing}", first, second, not safe)


@step()
def asynchronous_exception(s, at, safe):
    thrown = s.random.choice(["ThreadKilled", "ThreadKilled", "UserInterrupt", "Overflow"])
    first, second = "`Safe.catchAny` \\_", "`catchSTM` \\(SomeException _)"
    return handled(at, f"throwSTM {thrown}", first, second, safe == (thrown == "Overflow"))


@step()
def separate_queues(s, at, safe):
    """Queues of two types are never one. Two of one type may be."""
    t, make = ("TBQueue", "newTBQueueIO 9") if safe else ("TQueue", "return incoming")
    statements = [
        "_ <- flushTQueue incoming",
        f"write{t} outgoing {signed(s, False)}",
        "rest <- flushTQueue incoming",
        *at.add("sum rest"),
    ]
    f = at.given({"incoming": "TQueue Int", "outgoing": f"{t} Int"}, at.commit(statements))
    return ["incoming <- newTQueueIO", f"outgoing <- {make}", f"{f} incoming outgoing"]


@step()
def room_in_queue(s, at, safe):
    taking = f"job <- {'read' if safe else 'peek'}TBQueue jobs"
    statements = [taking, f"writeTBQueue jobs job `orElse` {at.adding(signed(s, False))}"]
    f = at.given({"jobs": "TBQueue Int"}, at.commit(statements))
    return ["jobs <- newTBQueueIO 1", "atomically (writeTBQueue jobs n)", f"{f} jobs"]


@step()
def duplicated_channel(s, at, safe):
    both = ["listener <- dupTChan news", f"writeTChan news {signed(s, True)}"]
    statements = [*(both if safe else both[::-1]), "heard <- tryReadTChan listener"]
    statements += at.add(f"maybe {signed(s, False)} id heard")
    return ["news <- newTChanIO", f"{at.given({'news': 'TChan Int'}, at.commit(statements))} news"]


def valid(s, safe):
    return f"n >= {s.random.randint(0, 2) if safe else s.random.randint(-5, -1)}"


@step()
def validation_in_callee(s, at, safe):
    stop = s.random.choice(["throwIO (userError why)", "ioError (userError why)", "fail why"])
    refuse = s.function("refuse", "String -> IO ()", "why", stop)
    f = s.function("vet", "Int -> IO ()", "n", f'unless ({valid(s, safe)}) ({refuse} "low")')
    for _ in range(s.random.randint(0, 3)):
        f = s.function("vet", "Int -> IO ()", "n", f"{f} n")
    return [f"{f} n", *at.commit(at.add("n"))]


@step()
def swallowed_validation(s, at, safe):
    vet = 'when (n < 0) (throwIO (userError "low"))'
    update, ignore = at.commit(at.add("n")), "`catch` \\e -> const (return ()) (e :: IOException)"
    return [f"({do([vet, *update])}) {ignore}"] if safe else [f"{vet} {ignore}", *update]


@step()
def remembered_condition(s, at, safe):
    make, read = s.random.choice(
        [("newIORef", "readIORef"), ("newMVar", "readMVar"), ("newTVarIO", "readTVarIO")]
    )
    update = f"when allowed $ {do(at.commit(at.add('n')))}"
    return [f"flag <- {make} ({valid(s, safe)})", f"allowed <- {read} flag", update]


@step()
def private_variable_in_loop(s, at, safe):
    body = at.commit(["k <- readTVar rate", *at.add("k")])
    if not safe:
        body.append(f"atomically (writeTVar rate {signed(s, False)})")
    loop = s.random.choice(["replicateM_ (abs n + 2) $ ", "forM_ [0 .. abs n + 1] $ \\_ -> "])
    return [f"rate <- newTVarIO ({s.random.randint(0, 1) * (1 + safe)} :: Int)", loop + do(body)]


@step()
def stored_job(s, at, safe):
    run = "atomically (readTVar jobs >>= sequence_)"
    branches = [f"then {s.random.choice(['replicateM_ n', 'id'])} ({run})"]
    branches.append(f"else {'return ()' if safe else run}")
    return [f"jobs <- newTVarIO [{at.adding('n')}]", block("if n >= 0", branches)]


@step(shapes=("floor", "ceiling"))
def stale_read(s, at, safe):
    variable, sign = at.variables[0], "+" if safe == (at.world.shape == "floor") else "-"
    write = f"atomically (writeTVar {variable} (seen {sign} {s.random.randint(1, 9)}))"
    return [f"seen <- readTVarIO {variable}", *s.random.choice([[], ["print n"]]), write]


def halves(s, at):
    return [f"({half})" for half in at.add(s.random.choice(["1", "abs n + 1"]))]


@step(shapes=COUPLED)
def split_update(s, at, safe):
    first, second = halves(s, at)
    if safe:
        return at.commit([first, second])
    before, after = s.random.choice(
        [
            ([f"atomically {first}"], []),
            ([f"atomically $ {first}", "let twice = n * 2"], ["print twice"]),
            ([f"got <- atomically ({first} >> return n)"], ["print got"]),
            ([f"Just got <- atomically ({first} >> return (Just n))"], ["print got"]),
            ([f"atomically {first}", "print n"], []),
            ([f"void . atomically $ {first}"], []),
        ]
    )
    later = s.random.choice(
        ["atomically {}", "atomically . id $ {}", "when (n < 99) (atomically {})"]
    )
    return [*before, later.format(second), *after]


@step(shapes=COUPLED)
def split_around_existential(s, at, safe):
    name, (first, second) = s.type_name(), halves(s, at)
    s.declare(f"data {name} = forall a. Show a => {name} a", needs="ExistentialQuantification")
    opening = (
        f"{name} note <- atomically ({first} >> {f'{second} >> ' if safe else ''}readTVar latest)"
    )
    statements = [opening, *([] if safe else [f"atomically {second}"]), "print note"]
    return [f"newTVarIO ({name} n) >>= {at.given({'latest': f'TVar {name}'}, statements)}"]


@step(shapes=COUPLED)
def split_around_request(s, at, safe):
    first, second = halves(s, at)
    first, second = (f"{first} >> {second}", "return ()") if safe else (first, second)
    statements = [
        f"atomically ({first} >> writeTQueue requests n)",
        f"answer <- atomically ({second} >> takeTMVar reply)",
        "print answer",
    ]
    parameters = {"requests": "TQueue Int", "reply": "TMVar Int"}
    client = at.given(parameters, statements)
    serve = s.random.choice(
        [
            "atomically (readTQueue inbox >>= putTMVar outbox . (* 2))",
            "atomically (readTQueue inbox) >>= \\k -> atomically (putTMVar outbox k)",
        ]
    )
    server = s.function("serve", "TQueue Int -> TMVar Int -> IO ()", "inbox outbox", serve)
    made = ["asked <- newTQueueIO", "told <- newEmptyTMVarIO"]
    return [*made, f"_ <- forkIO ({server} asked told)", f"{client} asked told"]


@step(shapes=("total",))
def split_drain(s, at, safe):
    a, b = at.variables
    take, give = f"swapTVar {b} 0", f"modifyTVar' {a} (+ moved)"
    if safe:
        return at.commit(
            [f"spare <- readTVar {b}", f"when (spare > 0) $ {do([f'moved <- {take}', give])}"]
        )
    if s.random.random() < 0.5:  # past the edge, so that no merge mends it
        low = f"({at.world.edge - s.random.randint(1, 9)})"
        take, give = f"swapTVar {a} {low}", f"modifyTVar' {b} (+ (moved - {low}))"
    return [f"moved <- atomically ({take})", f"atomically $ {give}"]
