"""Draws a recipe, whose route and surroundings are independent, and makes a program of it.

main -> hops of the record -> projection -> hops of the variables -> IO control -> step
     -> STM control -> hops of the STM action -> atomically -> hops of the IO action
"""

from dataclasses import dataclass, replace
from random import Random

from whole_programs import own_states  # noqa: F401  (it adds steps)
from whole_programs.control import IN_IO, IN_STM, RUNNERS
from whole_programs.routes import HOPS, PROJECTIONS, together
from whole_programs.source import Source, do, plain, watched
from whole_programs.steps import STEPS, Site
from whole_programs.worlds import RECORDS, World

LISTS = (
    "record_hops",
    "projection",
    "variable_hops",
    "in_io",
    "in_stm",
    "stm_hops",
    "runner",
    "io_hops",
    "extras",
)
EXTRAS = {"supplier": 0.5, "distant_invariant": 0.15, "misspelling": 0.02}


@dataclass(frozen=True, slots=True)
class Recipe:
    """Without a `projection`, the record stays whole as far as the transaction."""

    seed: int
    step: str
    safe: bool
    shape: str
    holder: str
    splits: int = 0
    record_hops: tuple[str, ...] = ()
    projection: tuple[str, ...] = ()
    variable_hops: tuple[str, ...] = ()
    in_io: tuple[str, ...] = ()
    in_stm: tuple[str, ...] = ()
    stm_hops: tuple[str, ...] = ()
    runner: tuple[str, ...] = ()
    io_hops: tuple[str, ...] = ()
    extras: tuple[str, ...] = ()

    def parts(self):
        return [f"{field}:{name}" for field in LISTS for name in getattr(self, field)]

    def simpler(self):
        """Each lacks one part."""
        for field in LISTS:
            names = getattr(self, field)
            for index in range(len(names)):
                if field != "projection" or not self.variable_hops:
                    yield replace(self, **{field: names[:index] + names[index + 1 :]})
        if self.splits:
            yield replace(self, splits=0)
        if self.step != "arithmetic":
            yield replace(self, step="arithmetic")
        if self.holder != "record":
            yield replace(self, holder="record", projection=self.projection or ("selector",))


@dataclass(frozen=True, slots=True)
class Program:
    """`bystanders` are the declarations that have no part in the route or the step."""

    recipe: Recipe
    plain: dict[str, str]
    watched: dict[str, str]
    bystanders: frozenset[str]


def draw(seed):
    """The steps take turns, so that a short run has them all."""
    random = Random(seed)
    name = list(STEPS)[seed % len(STEPS)]
    step = STEPS[name]
    holder = random.choice([*step.holders, "record", "record"])
    is_bare = holder not in RECORDS or (not step.needs_record and random.random() < 0.6)
    stages = ["stm_hops", "io_hops"]
    stages += ["record_hops"] * 2 * (holder in RECORDS) + ["variable_hops"] * 4 * is_bare
    chosen = random.choices(stages, k=random.choice([0, 1, 1, 1, 2, 2, 3, 4]))

    def some(table, count):
        return tuple(random.choices(list(table), k=count))

    return Recipe(
        seed,
        name,
        safe=random.random() < 0.5,
        shape=random.choice(step.shapes),
        holder=holder,
        splits=random.choice([1, 1, 2, 3]),
        projection=some(PROJECTIONS, is_bare and holder in RECORDS),
        in_io=some(IN_IO, random.choice([0, 0, 1, 1, 2])),
        in_stm=some(IN_STM, random.choice([0, 0, 1, 1, 2])),
        runner=some(RUNNERS, random.random() < 0.15),
        extras=tuple(extra for extra, share in EXTRAS.items() if random.random() < share),
        **{stage: some(HOPS, chosen.count(stage)) for stage in dict.fromkeys(stages)},
    )


class _Builder:
    def __init__(self, recipe):
        self.recipe, self.source = recipe, Source()
        self.world = self.part("world", World, recipe.shape, recipe.holder)

    def part(self, label, make, *arguments):
        """Each part has its own random numbers, so it stays the same when another is left out."""
        outer, self.source.random = self.source.random, Random(f"{self.recipe.seed}/{label}")
        try:
            return make(self.source, *arguments)
        finally:
            self.source.random = outer

    def travel(self, hops, t, x, rest):
        if not hops:
            return rest(x)
        return self.part(hops[0], HOPS[hops[0]], t, x, lambda y: self.travel(hops[1:], t, y, rest))

    def with_record(self, x):
        recipe, world = self.recipe, self.world
        for name in recipe.projection:
            return self.part(name, PROJECTIONS[name], world, x, self.with_variables)
        return self.arrive({x: world.record}, world.variables(x))

    def with_variables(self, x):
        def unpack(y):
            names = [self.source.name() for _ in self.world.fields]
            scope = dict.fromkeys(names, self.world.variable_type)
            return [f"let {together(names)} = {y}", *self.arrive(scope, names)]

        return self.travel(self.recipe.variable_hops, self.variables_type(), x, unpack)

    def variables_type(self):
        return together([self.world.variable_type] * len(self.world.fields))

    def arrive(self, scope, variables):
        recipe = self.recipe
        site = Site(self.source, self.world, scope, variables, lambda body: self.commit(site, body))
        statements = self.part("step", STEPS[recipe.step].make, site, recipe.safe)
        for name in recipe.in_io:
            statements = self.part(name, IN_IO[name], statements)
        return statements

    def send(self, hops, t, statements, run):
        job = self.source.name("job")
        return [f"let {job} = {do(statements, 6)}", *self.travel(hops, t, job, run)]

    def commit(self, site, body):
        recipe = self.recipe
        for name in recipe.in_stm:
            body = self.part(name, IN_STM[name], site, body)
        run = next((self.part(name, RUNNERS[name]) for name in recipe.runner), "atomically")
        if recipe.stm_hops:
            statements = self.send(recipe.stm_hops, "(STM ())", body, lambda y: [f"{run} $ {y}"])
        else:
            statements = [f"{run} $ {do(body)}"]
        if recipe.io_hops:
            return self.send(recipe.io_hops, "(IO ())", statements, lambda y: [y])
        return statements

    def supplier(self, s, t, state):
        """A thread that, a little later, moves the state far from its edge: a guard can pass."""
        names = [s.name() for _ in self.world.fields]
        pattern = "it" if self.world.record else together(names)
        variables = self.world.variables("it") if self.world.record else names
        body = f"atomically $ {do(self.world.add(variables, '100000'))}"
        f = s.function("supply", f"{t} -> IO ()", pattern, body)
        return f, f"_ <- forkIO (replicateM_ 3 (threadDelay 30000 >> {f} {state}))"

    def program(self):
        recipe, s, world = self.recipe, self.source, self.world
        is_distant = "distant_invariant" in recipe.extras or recipe.holder == "in main"
        if lines := world.declarations():
            s.declare(*lines, *([] if is_distant else [world.annotation]))
        if world.record:
            t, state = world.record, "state"
            body = self.travel(recipe.record_hops, t, "given", self.with_record)
        else:
            t, state = self.variables_type(), together(world.fields)
            body = self.with_variables("given")
        entry = s.function("handle", f"Int -> {t} -> IO ()", "n given", do(body))
        statements, bystanders = world.construct(world.record and state), set()
        if "supplier" in recipe.extras:
            name, start = self.part("supplier", self.supplier, t, state)
            bystanders.add(name)
            statements.append(start)
        if "misspelling" in recipe.extras:
            bystanders.add(s.function("same", "Int -> Int", "k", "k", "contarct :: Ok -> Ok"))
        random = Random(f"{recipe.seed}/main")
        numbers = [-1, 0, random.randint(-9, 9), random.randint(1, 9)]
        attempt = f"try ({entry} n {state}) :: IO (Either SomeException ())"
        statements.append(f"forM_ {numbers} $ \\n -> {attempt}")
        s.declare(*[world.annotation] * is_distant, "main :: IO ()", f"main = {do(statements)}")
        files = s.files(random, recipe.splits)
        copies = [{name: copy(text) for name, text in files.items()} for copy in (plain, watched)]
        return Program(recipe, *copies, frozenset(bystanders))


def build(recipe):
    return _Builder(recipe).program()
