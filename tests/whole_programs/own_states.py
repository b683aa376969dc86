"""Steps that make a guarded value of their own, beside the program's state.

If `safe`, they keep its invariant from every state that satisfies it, and for every argument.
"""

import re

from whole_programs.amounts import natural, signed
from whole_programs.source import block, do
from whole_programs.steps import step


class Gauge:
    """A record of variables. `invariant` is on `{0}`, `{1}` and so on, one for each type."""

    def __init__(self, s, invariant="{0} >= 0", types=("Int",), holds=None):
        self.name, self.fields = s.type_name(), [s.name() for _ in types]
        self.holds = (holds or invariant).format(*self.fields)
        parts = ", ".join(f"{f} :: TVar ({t})" for f, t in zip(self.fields, types, strict=True))
        s.declare(
            f"data {self.name} = {self.name} {{{parts}}}",
            f"{{- STM invariant {self.name}{{..}} | {invariant.format(*self.fields)} -}}",
        )

    def watch(self, record):
        reads = "".join(f" <*> readTVar ({field} {record})" for field in self.fields)
        old, now = (", ".join(mark + each for each in self.fields) for mark in ("old'", ""))
        holds = re.sub(r"\bold ", "old'", self.holds)
        gather = f"pure (,{',' * (len(self.fields) - 1)}) <*> pure ()"
        return f"«; watchState ({gather}{reads}) (\\(_, {old}) (_, {now}) -> {holds})»"

    def new(self, s, *contents):
        """The statement that makes one, its name, and its variables."""
        record, maker = s.name(), "newTVarIO"
        if s.random.random() < 0.3:
            body = "length why `seq` liftIO (atomically (newTVar it))"
            signature = "MonadIO m => String -> a -> m (TVar a)"
            maker = f'{s.function("new", signature, "why it", body)} "x"'
        parts = " <*> ".join(f"{maker} ({each})" for each in contents)
        made = f"{record} <- {self.name} <$> {parts}{self.watch(record)}"
        return made, record, [f"({field} {record})" for field in self.fields]


@step()
def thread_before_record(s, at, safe):
    gauge, lower = Gauge(s), "max 0 . subtract 9" if safe else "subtract 9"
    work = s.function("work", "TVar Int -> IO ()", "v", f"atomically (modifyTVar' v ({lower}))")
    if s.random.random() < 0.3:  # in and out of order before there is a record
        there, back = "atomically (writeTVar v (-1))", f"atomically (writeTVar v {signed(s, safe)})"
        work = s.function("work", "TVar Int -> IO ()", "v", f"{there} >> {back}")
        orders = ["joined", "loop"]
    else:
        orders = ["joined", "loop", "later", "later"]
    made = f"made <- return ({gauge.name} early){gauge.watch('made')}"
    statements = {
        "joined": [f"concurrently_ ({work} early) (return ())", made],
        "loop": [f"forM_ [0 .. abs n] (\\_ -> {work} early)", made],
        "later": [
            "gate <- newEmptyMVar",
            f"worker <- async (takeMVar gate >> {work} early)",
            made,
            "putMVar gate () >> wait worker",
        ],
    }[s.random.choice(orders)]
    use = [f"seen <- readTVar ({gauge.fields[0]} made)", *at.add("abs seen")]
    return [f"early <- newTVarIO {signed(s, True)}", *statements, *at.commit(use)]


@step()
def changed_at_birth(s, at, safe):
    gauge = Gauge(s)
    make = s.function("open", f"STM {gauge.name}", "", f"{gauge.name} <$> newTVar 0")
    change = f"modifyTVar' ({gauge.fields[0]} it) (+ {natural(s, safe)})"
    if s.random.random() < 0.5:
        change = f"{s.function('fill', f'Int -> {gauge.name} -> STM ()', 'n it', change)} n it"
    both = do([f"it <- {make}", change, "return it"])
    if s.random.random() < 0.5:
        both = f"{s.function('open', f'Int -> STM {gauge.name}', 'n', both)} n"
    return [f"made <- atomically ({both}){gauge.watch('made')}", *at.commit(at.add("0"))]


@step()
def action_from_outside(s, at, safe):
    """To empty the gauge keeps its invariant, but not in the middle of a transaction."""
    gauge = Gauge(s)
    made, record, (v,) = gauge.new(s, "0")
    empty = f"writeTVar ({gauge.fields[0]} it) 0"
    hook, leak = s.random.choice(
        [
            ("STM ()", f"(writeTVar {v} 0)"),
            ("STM ()", f"(head (map (\\it -> {empty}) (replicate (abs n + 1) {record})))"),
            (gauge.name, record),
        ]
    )
    run = "sequence_" if hook == "STM ()" else f"mapM_ (\\it -> {empty})"
    body = [f"modifyTVar' {v} (+ 5)", "stored", f"modifyTVar' {v} (subtract 5)"]
    statements = [made, *[f"atomically (writeTVar box [{leak}])"] * (not safe), *at.commit(body)]
    f = at.given({"box": f"TVar [{hook}]", "stored": "STM ()"}, statements)
    stored = "return ()" if safe else f"readTVar box >>= {run}"
    return ["box <- newTVarIO []", f"{f} box ({stored})"]


@step()
def distinct_arguments(s, at, safe):
    gauge = Gauge(s, "{0} == {1}", ("Int", "Int"))
    (a, b), t = gauge.fields, gauge.name
    reads = [f"x <- readTVar ({a} from)", f"y <- readTVar ({a} to)"]
    writes = [f"writeTVar ({a} from) 0", f"writeTVar ({a} to) (x + y)"]
    books = [f"modifyTVar' ({b} from) (subtract x)", f"modifyTVar' ({b} to) (+ x)"]
    body = f"«watchCalled ({a} from /= {a} to) $ »{do(reads + writes + books)}"
    contract = "contract :: from:Ok -> {to | distinct from to} -> Any"
    pour = s.function("pour", f"{t} -> {t} -> STM ()", "from to", body, contract)
    (first, one, _), (second, other, _) = gauge.new(s, "3", "3"), gauge.new(s, "4", "4")
    target = other if safe else f"(if n < 0 then {one} else {other})"
    return [first, second, *at.commit([f"{pour} {one} {target}", *at.add("0")])]


@step()
def name_used_twice(s, at, safe):
    f, v = s.name("climb"), s.name()
    watch = f"«; watchState (readTVar {v}) (\\_ held -> held >= 0)»"
    helper = f"go {v} = atomically (modifyTVar' {v} (+ {natural(s, safe)}))"
    s.declare(
        f"{{- STM invariant in {f} | max {v} (-1) >= 0 -}}",
        f"{f} :: Int -> IO ()",
        f"{f} n = {do([f'{v} <- newTVarIO (0 :: Int){watch}', 'let max = n', f'go {v}'], 4)}",
        f"  where {helper}",
    )
    return [f"{f} n", *at.commit(at.add("0"))]


@step()
def history_in_a_loop(s, at, safe):
    """A rule that two rounds break together, or one that no number of them does."""
    rule = "{0} >= old {0}" + ("" if safe else " && {0} <= old {0} + 1")
    gauge = Gauge(s, s.random.choice(["{0} >= 0 && ", ""]) + rule)
    made, record, _ = gauge.new(s, "0")
    loop = f"forM_ each (\\it -> modifyTVar' ({gauge.fields[0]} it) (+ 1))"
    f = at.given({"each": f"[{gauge.name}]"}, at.commit([loop]))
    return [made, f"{f} (replicate (abs n + 1) {record})"]


@step()
def floating_point(s, at, safe):
    t = s.random.choice(["Double", "Float"])
    made, _, (v,) = Gauge(s, "0 <= {0} && {0} <= 0.9", (t,)).new(s, "0.3")
    change = s.random.choice(
        [
            "\\x -> if x >= 0.25 then x - 0.25 else x",
            "\\x -> min 0.9 (x + fromIntegral (abs n) / 7)",
            "\\x -> x * 0.5",
            "\\x -> max 0 (x - sqrt 2)",
        ]
        if safe
        else [
            "\\x -> if x > 0 then x - 0.5 else x",
            "\\x -> x + (0.9 - x)" if t == "Double" else "\\x -> (x + 1e8) - 1e8 - x",
            "\\x -> (x - x) / fromIntegral n",
            "\\x -> sqrt (x - 1)",
        ]
    )
    return [made, *at.commit([f"modifyTVar' {v} ({change})"])]


@step()
def no_duplicates(s, at, safe):
    rule = s.random.choice(
        [
            "Set.size (Set.fromList {0}) == length {0}",
            "nub {0} == {0}",
            "all (\\x -> length (filter (== x) {0}) == 1) {0}",
        ]
    )
    made, _, (v,) = Gauge(s, rule, ("[Int]",)).new(s, "[0, 1]")
    change = s.random.choice(
        ["\\xs -> if n `elem` xs then xs else n : xs", "filter (/= n)", "(n :) . filter (/= n)"]
        if safe
        else ["\\xs -> if n `elem` xs then n : xs else xs", "map (* n)", "(n :) . take 1"]
    )
    return [made, *at.commit([f"modifyTVar' {v} ({change})"])]


@step()
def counted_collection(s, at, safe):
    gauge = Gauge(s, "{1} == length (filter id (Map.elems {0}))", ("Map.Map Int Bool", "Int"))
    made, _, (table, count) = gauge.new(s, "Map.fromList [(0, True), (-1, False)]", "1")
    test = "Map.lookup n seen == Just True" if safe else "Map.member n seen"
    change = s.random.choice(["Map.insert n False", "Map.delete n", "Map.adjust (const False) n"])
    update = do([f"modifyTVar' {table} ({change})", f"modifyTVar' {count} pred"])
    return [made, *at.commit([f"seen <- readTVar {table}", f"when ({test}) $ {update}"])]


@step()
def lens_on_contents(s, at, safe):
    name, low, high = s.type_name(), s.name(), s.name()
    sign = "+~" if safe else "-~"
    change = s.random.choice(
        [
            f"it & {high} {sign} (abs n + 1)",
            f"over {low} (subtract {natural(s, safe)}) it",
            f"it & {low} .~ (it ^. {high} - {natural(s, safe)})",
        ]
    )
    f = s.name("adjust")
    s.declare(
        f"data {name} = {name} {{_{low} :: Int, _{high} :: Int}}",
        f"makeLenses ''{name}",
        f"{f} :: Int -> {name} -> {name}",
        f"{f} n it = {change}",
        needs="TemplateHaskell",
    )
    made, _, (v,) = Gauge(s, f"_{low} {{0}} <= _{high} {{0}}", (name,)).new(s, f"{name} 2 2")
    return [made, *at.commit([f"modifyTVar' {v} ({f} n)"])]


@step()
def class_over_stm(s, at, safe):
    monad, cell, get, put = f"Monad{s.type_name()}", s.type_name(), s.name("get"), s.name("put")
    methods = [f"{get} :: {cell} m a -> m a", f"{put} :: {cell} m a -> a -> m ()"]
    equations = [f"type {cell} STM = TVar", f"{get} = readTVar", f"{put} = writeTVar"]
    s.declare(
        block(f"class Monad m => {monad} m where", [f"type {cell} m :: * -> *", *methods]),
        block(f"instance {monad} STM where", equations),
        needs="TypeFamilies",
    )
    body = f"{get} v >>= {put} v . (+ {natural(s, safe)})"
    f = s.function("shift", f"{monad} m => Int -> {cell} m Int -> m ()", "n v", body)
    made, _, (v,) = Gauge(s).new(s, "0")
    return [made, *at.commit([f"{f} n {v}"])]
