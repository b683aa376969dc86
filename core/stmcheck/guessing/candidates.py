"""The predicates that are worth a trial."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations, permutations, product
from operator import mul

from stmcheck.guessing.exploring import Exploration, Row
from stmcheck.guessing.measures import Elements, Flag, Measure, Of, State, spine
from stmcheck.guessing.subject import Form

MOST_RELATIONS = 40  # equalities, and as many conserved totals


@dataclass(frozen=True, slots=True, eq=False)
class Candidate:
    """`view` gives the parts that it speaks of. `slack` is 0 where it only just holds.

    For a form with `old`, it is the change in `slack` that counts.
    """

    form: Form
    text: str
    variables: frozenset[str]
    view: Callable[[State], tuple[object, ...]]
    slack: Callable[[State], int]
    terms: tuple[tuple[Measure, int], ...] = ()
    constant: int = 0

    @property
    def uses_old(self) -> bool:
        return self.form in (Form.CONSERVATION, Form.MONOTONY)

    def holds(self, state: State) -> bool:
        if self.uses_old:
            return True
        return self.slack(state) == 0 if self.form is Form.EQUALITY else self.slack(state) >= 0

    def is_kept(self, before: State, after: State) -> bool:
        if self.form is Form.CONSERVATION:
            return self.slack(after) == self.slack(before)
        return self.slack(after) >= self.slack(before) if self.uses_old else self.holds(after)


def candidates(
    found: Exploration, flags: Sequence[Flag], elements: Sequence[Elements]
) -> Iterator[Candidate]:
    for row, _ in found.equalities.most_common(MOST_RELATIONS):
        # With no construction in sight, the walks started from nothing, which fixes no total.
        if found.initial or min(row) < 0:
            yield linear(found, Form.EQUALITY, row)
    for row, _ in found.conserved.most_common(MOST_RELATIONS):
        yield linear(found, Form.CONSERVATION, row)
    yield from _bounds(found)
    yield from _between_flags(flags)
    for part, whole in permutations(elements, 2):
        if part.type == whole.type:
            yield _subset(part, whole)


def _bounds(found: Exploration) -> Iterator[Candidate]:
    count = len(found.measures)

    def row(constant: int, *terms: tuple[int, int]) -> Row:
        return (*[dict(terms).get(column, 0) for column in range(count)], constant)

    for column, measure in enumerate(found.measures):
        if measure.of is Of.PLAIN:
            continue
        starts = [{found.row(s)[column] for s in states} for states in found.initial.values()]
        fixed = [min(values) for values in starts if len(values) == 1]
        for limit in dict.fromkeys([*found.constants, *fixed]):
            if measure.of is not Of.LENGTH or limit > 0:
                yield linear(found, Form.BOUND, row(-limit, (column, 1)))
                yield linear(found, Form.BOUND, row(limit, (column, -1)))
        if measure.of is Of.CONTENTS:
            yield linear(found, Form.MONOTONY, row(0, (column, 1)))
            yield linear(found, Form.MONOTONY, row(0, (column, -1)))
    for (low, lesser), (high, greater) in permutations(enumerate(found.measures), 2):
        if lesser.variable != greater.variable and {lesser.of, greater.of} != {Of.PLAIN}:
            yield linear(found, Form.BOUND, row(0, (low, -1), (high, 1)))


def linear(found: Exploration, form: Form, row: Row) -> Candidate:
    terms = tuple((measure, c) for measure, c in zip(found.measures, row, strict=False) if c)
    columns = [column for column, c in enumerate(row[:-1]) if c]
    return Candidate(
        form,
        _linear_text(form, terms, row[-1]),
        frozenset(measure.variable for measure, _ in terms),
        lambda state: tuple([found.row(state)[column] for column in columns]),
        lambda state: sum(map(mul, row, found.row(state))),
        terms,
        row[-1],
    )


def _linear_text(form: Form, terms: Sequence[tuple[Measure, int]], constant: int) -> str:
    is_mixed = len({measure.type for measure, _ in terms}) > 1

    def side(sign: int, constant: int = 0) -> str:
        parts = []
        for measure, coefficient in terms:
            text = measure.text
            if is_mixed and not measure.type.name.endswith(".Integer"):
                text = f"toInteger {_bracketed(text)}"
            if coefficient * sign > 0:
                parts.append(text if abs(coefficient) == 1 else f"{abs(coefficient)} * {text}")
        if not parts:
            return str(constant)
        rest = f" {'+' if constant > 0 else '-'} {abs(constant)}" if constant else ""
        return " + ".join(parts) + rest

    positives = sum(coefficient > 0 for _, coefficient in terms)
    match form:
        case Form.MONOTONY:
            name = terms[0][0].text
            return f"{name} {'>=' if positives else '<='} old {name}"
        case Form.CONSERVATION:
            total = side(1) + (f" - {_bracketed(side(-1))}" if positives < len(terms) else "")
            return f"{total} == old ({total})"
        case Form.BOUND if positives == len(terms):
            return f"{side(1)} >= {-constant}"
        case Form.BOUND:
            return f"{side(-1)} <= {side(1, constant)}"
    sign = 1 if 2 * positives >= len(terms) else -1
    return f"{side(sign)} == {side(-sign, -sign * constant)}"


def _bracketed(text: str) -> str:
    return f"({text})" if " " in text else text


def _between_flags(flags: Sequence[Flag]) -> Iterator[Candidate]:
    for one, other in combinations(flags, 2):
        if not (one.is_primary or other.is_primary):
            continue
        if not one.is_primary:
            one, other = other, one
        names = frozenset({one.variable, other.variable})
        view = partial(_flag_values, one, other)
        for first, second in product((True, False), repeat=2):
            premise = one.text if first else one.negated
            conclusion = other.text if second else other.negated
            slack = partial(_excluding, view, {(first, not second)})
            text = f"{premise} ==> {conclusion}"
            if not (first or second):
                text = f"{other.text} ==> {one.text}"
            if not (second and other.is_number):  # that a number is not 0 says next to nothing
                yield Candidate(Form.IMPLICATION, text, names, view, slack)
            if first:
                slack = partial(_excluding, view, {(True, not second), (False, second)})
                conclusion = f"({conclusion})" if "=" in conclusion else conclusion
                yield Candidate(Form.EQUIVALENCE, f"{premise} == {conclusion}", names, view, slack)


def _flag_values(one: Flag, other: Flag, state: State) -> tuple[bool, bool]:
    return one.read(state[one.position]), other.read(state[other.position])


def _excluding(
    view: Callable[[State], tuple[bool, bool]], excluded: set[tuple[bool, bool]], state: State
) -> int:
    return -(view(state) in excluded)


def _subset(part: Elements, whole: Elements) -> Candidate:
    def view(state: State) -> tuple[frozenset[object], frozenset[object]]:
        return frozenset(spine(state[part.position])), frozenset(spine(state[whole.position]))

    def slack(state: State) -> int:
        inner, outer = view(state)
        return len(outer - inner) if inner <= outer else -1

    text = f"all (`{whole.member}` {whole.variable}) {part.text}"
    if part.subset and whole.subset:
        text = f"{part.variable} `{part.subset}` {whole.variable}"
    return Candidate(Form.SUBSET, text, frozenset({part.variable, whole.variable}), view, slack)
