from itertools import product

from stmcheck.logic import sorts, terms
from stmcheck.logic.evaluate import evaluate
from stmcheck.symbolic.choices import gathered
from stmcheck.symbolic.values import BOTTOM, Action, Choice

TESTS = [terms.variable(name, sorts.BOOL) for name in "abcd"]


def taken(value, model):
    while isinstance(value, Choice):
        value = value.then if evaluate(value.condition, model) else value.otherwise
    return value


def options(value):
    value = gathered(value)
    if isinstance(value, Choice):
        return options(value.then) + options(value.otherwise)
    return [value]


def test_a_fallback_on_many_paths_is_run_once_and_under_the_same_condition():
    a, b, c, d = TESTS
    matched, other, fallback = Action(None), Action(None), Action(None)
    later = Choice(d, other, fallback)
    choice = Choice(a, Choice(b, Choice(c, matched, fallback), later), Choice(c, BOTTOM, later))
    assert sorted(map(id, options(choice))) == sorted(map(id, [matched, other, fallback, BOTTOM]))
    for values in product([False, True], repeat=len(TESTS)):
        model = dict(zip(TESTS, values, strict=True))
        assert taken(gathered(choice), model) is taken(choice, model)
