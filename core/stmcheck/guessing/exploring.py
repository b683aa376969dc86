"""Walks through a subject's states, and notes the linear relations that the walks keep."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from math import gcd
from random import Random
from typing import TypeAlias

from stmcheck.guessing.machine import DRAWS, Machine, Step
from stmcheck.guessing.measures import Measure, Of, State, is_number
from stmcheck.logic import terms
from stmcheck.logic.evaluate import default_value
from stmcheck.logic.terms import Op
from stmcheck.prove.samples import small_samples

Row: TypeAlias = tuple[int, ...]

_ROUNDS = 14
_STEPS_A_ROUND = 8
_WALKS = 6
_WALK_LENGTH = 8
_ARBITRARY_STATES = 300
_MOST_CONSTANTS = 6
_MOST_TERMS = 5
_LARGEST_COEFFICIENT = 100


def null_space(rows: Sequence[Row], order: Sequence[int]) -> list[Row]:
    """A basis, over the columns in `order`, in which no vector has a term to spare."""
    pivots: dict[int, Row] = {}
    for row in rows:
        for column, pivot in pivots.items():
            row = _eliminated(row, pivot, column)
        if (first := next((column for column in order if row[column]), None)) is not None:
            pivots = {column: _eliminated(pivot, row, first) for column, pivot in pivots.items()}
            pivots[first] = row
    scale = 1
    for column, pivot in pivots.items():
        scale *= pivot[column]
    basis = []
    for free in (column for column in order if column not in pivots):
        vector = [0] * len(rows[0])
        vector[free] = scale
        for column, pivot in pivots.items():
            vector[column] = -pivot[free] * scale // pivot[column]
        basis.append(_reduced(vector))
    return basis


def _eliminated(row: Row, pivot: Row, column: int) -> Row:
    if not row[column]:
        return row
    return _reduced([a * pivot[column] - b * row[column] for a, b in zip(row, pivot, strict=True)])


def _reduced(vector: Sequence[int]) -> Row:
    divisor = gcd(*vector) or 1
    if next(filter(None, vector), 0) < 0:
        divisor = -divisor
    return tuple([number // divisor for number in vector])


class Exploration:
    """An equality has a coefficient for each measure, then a constant, and comes to zero."""

    def __init__(self, machine: Machine, measures: Sequence[Measure]) -> None:
        self.machine = machine
        self.measures = measures
        self.equalities: Counter[Row] = Counter()
        self.conserved: Counter[Row] = Counter()
        self._random = Random(0)
        self._rows: dict[State, Row] = {}
        self._inputs = machine.transactions[0].effects[0].before
        self.initial = {
            step: states
            for step in machine.constructions
            if (states := [s for draw in range(DRAWS) if (s := step.run((), draw)) is not None])
        }
        self.constants = self._constants()
        self._reached = dict.fromkeys(state for each in self.initial.values() for state in each)
        for _ in range(_ROUNDS):
            self._round()
        self.reached = list(self._reached)
        self._random.shuffle(self.reached)
        self.arbitrary = list(self._arbitrary())

    def row(self, state: State) -> Row:
        if (row := self._rows.get(state)) is None:
            row = self._rows[state] = (*[m.read(state[m.position]) for m in self.measures], 1)
        return row

    def _constants(self) -> list[int]:
        steps = (*self.machine.transactions, *self.machine.constructions)
        parts = [t for step in steps for e in step.effects for t in (e.condition, *e.after)]
        compared = Counter(
            operand.head
            for part in terms.subterms(*parts)
            if part.op in (Op.LESS, Op.EQUAL)
            for operand in part.arguments
            if operand.op is Op.CONSTANT and not isinstance(operand.head, bool)
        )
        return list(dict.fromkeys([0, *(n for n, _ in compared.most_common(_MOST_CONSTANTS))]))

    def _arbitrary(self) -> Iterator[State]:
        numbers = [n for n, each in enumerate(self._inputs) if is_number(each.sort.type)]
        for model in islice(small_samples(self._inputs), _ARBITRARY_STATES):
            state = [model[variable] for variable in self._inputs]
            for position in numbers:
                if self._random.random() < 0.4 and self._inputs[position].sort.low is None:
                    near = self._random.choice(self.constants)
                    state[position] = near + self._random.randint(-2, 2)
            yield tuple(state)

    def _round(self) -> None:
        """Takes in steps at random, but none that would leave no relation standing."""
        chosen = [states for states in self.initial.values() if self._random.random() < 0.5]
        if self.initial and not chosen:
            chosen = [self._random.choice(list(self.initial.values()))]
        empty = tuple([default_value(variable.sort) for variable in self._inputs])
        starts = [state for states in chosen for state in states] or [empty]
        steps = [*self.machine.transactions, *self.machine.merges]
        taken: list[Step] = []
        for step in self._random.sample(steps, min(len(steps), _STEPS_A_ROUND)):
            if self._note(starts, [*taken, step]):
                taken.append(step)

    def _walk(self, start: State, steps: Sequence[Step]) -> Iterator[State]:
        state = start
        for _ in range(_WALK_LENGTH):
            for _ in range(4):
                after = self._random.choice(steps).run(state, self._random.randrange(DRAWS))
                if after is not None and after != state:
                    yield (state := after)
                    break

    def _note(self, starts: Sequence[State], steps: Sequence[Step]) -> bool:
        rows = dict.fromkeys(map(self.row, starts))
        changes: dict[Row, None] = {}
        for _ in range(_WALKS):
            start = self._random.choice(starts)
            for state in self._walk(start, steps):
                self._reached[state] = rows[self.row(state)] = None
                pairs = zip(self.row(state), self.row(start), strict=True)
                changes[tuple([now - then for now, then in pairs])] = None
        if not changes:
            return True
        count = len(self.measures)
        moving = [column for column in range(count) if any(row[column] for row in changes)]
        stands = False
        for _ in range(2):
            order = self._random.sample(range(count), count)
            equalities = null_space(list(rows), [count, *order])
            conserved = null_space(list(changes), [column for column in order if column in moving])
            self.equalities.update(filter(self._is_simple, equalities))
            self.conserved.update(filter(self._is_simple, conserved))
            stands |= any(map(self._is_simple, (*equalities, *conserved)))
        return stands or len(moving) < 2

    def _is_simple(self, relation: Row) -> bool:
        used = [(m, c) for m, c in zip(self.measures, relation, strict=False) if c]
        changing = {m.variable for m, _ in used if m.of is not Of.PLAIN}
        return (
            len(changing) >= 2
            and len(used) <= _MOST_TERMS
            and sum(abs(c) > 1 for _, c in used) <= max(1, len(used) - 1)
            and all(abs(c) <= _LARGEST_COEFFICIENT for _, c in used)
        )
