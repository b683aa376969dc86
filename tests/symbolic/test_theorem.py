"""The paper's theorem: running a transaction, and applying T's pure function, agree."""

from collections import Counter
from random import Random

import pytest

from random_programs import PRELUDE, Generator
from stmcheck.flow.ownership import open_session
from stmcheck.ir.core import Global
from stmcheck.ir.load import load_program
from stmcheck.logic import terms
from stmcheck.logic.evaluate import evaluate
from stmcheck.names.project import Project
from stmcheck.replay import actions
from stmcheck.replay import values as concrete
from stmcheck.replay.interpreter import Interpreter
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.stm.t_transform import Transaction
from stmcheck.symbolic.values import Scope, ready
from stmcheck.typecheck import types

SIGNATURE = "TVar Int -> TVar Int -> TVar [Int] -> Int -> [Int] -> STM Int"
TRANSACTIONS = 40
STATES = 12


def module(random):
    generator = Generator(random, ["a", "b"], ["c"])
    lines = ["module Random where", PRELUDE]
    for number in range(TRANSACTIONS):
        body = generator.block((["n"], ["ns"]), 2, 3)
        lines += [f"t{number} :: {SIGNATURE}", f"t{number} a b c n ns = {body} >> readTVar b"]
    return "\n".join(lines) + "\n"


def as_logic(value):
    if isinstance(value, int):
        return value
    return (1, value[0], as_logic(value[1:])) if value else (0,)


class PureForm:
    """T applied to one transaction."""

    def __init__(self, session, name):
        evaluator = Evaluator(session)
        parameters = types.split_function(session.program.binding(name).type)[0]
        sorts = [session.layout.sort(type_) for type_ in parameters]
        self.arguments = [terms.variable(f"x{n}", sort) for n, sort in enumerate(sorts)]
        cells, heap = self.arguments[:3], store.new_heap(evaluator)
        self.before = [store.read(evaluator, heap, c, c.sort.type).value for c in cells]
        function = evaluator.evaluate(Global(name, (), None), Scope({}, {}))
        action = evaluator.apply(function, [ready(argument) for argument in self.arguments])
        self.outcome, self.running = evaluator.capture(Transaction(evaluator).run, action, heap)
        finals = [store.read(evaluator, self.outcome.state, c, c.sort.type) for c in cells]
        self.after, self.forcing = evaluator.capture(
            lambda: [
                reify.hand_over(evaluator, t, None, None) for t in (self.outcome.result, *finals)
            ]
        )

    def apply(self, aliased, contents, n, ns):
        """Where T says that there may be a crash, it says nothing else."""
        values = [0, 0 if aliased else 1, 2, n, as_logic(ns), *map(as_logic, contents)]
        model = dict(zip([*self.arguments, *self.before], values, strict=True))
        if evaluate(events.surely_stops(self.running), model):
            return "crashes"
        if evaluate(events.when(self.running, *events.UNDEFINED), model):
            return "may crash"
        if not evaluate(self.outcome.commits, model):
            return "retries" if evaluate(self.outcome.retries, model) else "throws"
        if evaluate(events.when(self.forcing, *events.UNDEFINED), model):
            return "may crash"
        return [evaluate(term, model) for term in self.after]


def run(layout, name, aliased, contents, n, ns):
    interpreter = Interpreter(layout)
    empty, cons = layout.constructors(types.list_of(types.INT))

    def thunk(value):
        if isinstance(value, list):
            fields = (thunk(value[0]), thunk(value[1:])) if value else ()
            value = concrete.Data(cons if value else empty, fields)
        return concrete.Thunk(value=value)

    def back(thunk):
        value = interpreter.force(thunk)
        return (
            value if isinstance(value, int) else (value.constructor.index, *map(back, value.fields))
        )

    a, b, c = (concrete.Cell(thunk(content)) for content in contents)
    cells, state = [a, a if aliased else b, c], concrete.State()
    function = interpreter.evaluate(Global(name, (), None), concrete.Scope({}, {}))
    try:
        action = interpreter.apply(function, [*map(thunk, cells), thunk(n), thunk(ns)])
        result = actions.run(interpreter, action, state)
        return [back(result), *[back(state.read(cell)) for cell in cells]]
    except concrete.CrashError:
        return "crashes"
    except actions.RetryError:
        return "retries"
    except concrete.ThrownError:
        return "throws"


@pytest.mark.parametrize("seed", range(4))
def test_the_interpreter_and_t_agree(seed, tmp_path):
    random = Random(seed)
    path = str(tmp_path / "Random.hs")
    source = module(random)
    session = open_session(load_program(Project({path: source}), path))
    seen = Counter()

    def number():
        return random.randint(-3, 4)

    def numbers():
        return [number() for _ in range(random.randrange(4))]

    for index in range(TRANSACTIONS):
        name = f"Random.t{index}"
        pure_form = PureForm(session, name)
        for _ in range(STATES):
            aliased, first = random.random() < 0.3, number()
            inputs = (
                aliased,
                [first, first if aliased else number(), numbers()],
                number(),
                numbers(),
            )
            predicted = pure_form.apply(*inputs)
            seen[predicted if isinstance(predicted, str) else "commits"] += 1
            if predicted != "may crash":
                line = next(one for one in source.split("\n") if one.startswith(f"t{index} a"))
                assert run(session.layout, name, *inputs) == predicted, (line, inputs)
    assert min(seen[kind] for kind in ("commits", "retries", "throws")) > 0
    assert seen["may crash"] < 0.2 * seen.total()
