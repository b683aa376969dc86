"""Proposes clauses that hold in every sample run, and in none of a check's counterexamples."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import combinations, islice, permutations, product
from operator import and_, ge, gt, le, lt
from typing import Any

from stmcheck.features.fixes.clauses.facets import FRACTIONAL, Facet, facets
from stmcheck.features.fixes.clauses.host import Clause
from stmcheck.guessing import measures
from stmcheck.guessing.candidates import candidates, linear
from stmcheck.guessing.exploring import Exploration, Row
from stmcheck.guessing.machine import DRAWS, Machine, Step
from stmcheck.guessing.measures import Flag, Of, State, spine
from stmcheck.guessing.subject import Form, Subject, Variable
from stmcheck.ir.program import Program
from stmcheck.logic import terms
from stmcheck.names.scope import Scope
from stmcheck.prove.candidates import Candidates
from stmcheck.prove.goal import Goal
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

MOST_PROPOSALS = 3  # for one check

_MOST_FACETS = 14
_MOST_MEASURES_IN_THREES = 8
_MOST_IN_PAIRS, _MOST_IN_THREES = 150, 30
_MOST_REACHED = 250
_MOST_STARTS = 120
_STEPS_OF_ALL_STARTS = 2400
_RELATIONS = {">=": ge, ">": gt, "<=": le, "<": lt}

Failure = tuple[State, ...]  # the state of each instance of the subject, in one counterexample


@dataclass(frozen=True, slots=True)
class _Guess:
    text: str
    parts: frozenset[str]  # the facets that it speaks of
    holds: Callable[[State], bool]  # of the facets
    oddity: int = 0  # the plainest clause is the likeliest to be meant


class _Runs(Exploration):
    """Walks that take in every transaction, but no step that breaks the stated invariants."""

    def __init__(
        self, machine: Machine, found: Sequence[measures.Measure], view: Callable[[State], State]
    ) -> None:
        self._view = view
        super().__init__(machine, found)

    def row(self, state: State) -> Row:
        return super().row(state if isinstance(state, _Viewed) else self._view(state))

    def is_allowed(self, state: State) -> bool:
        return self.machine.stated is None or self.machine.stated.run(state, 0) is not None

    def _round(self) -> None:
        known = [state for state in self._reached if self.is_allowed(state)]
        if known:
            self._note(known[-_MOST_REACHED:], [*self.machine.transactions, *self.machine.merges])

    def _walk(self, start: State, steps: Sequence[Step]) -> Iterator[State]:
        for state in super()._walk(start, steps):
            if not self.is_allowed(state):
                return
            yield state


class _Viewed(tuple[Any, ...]):
    """The value of each facet."""

    __slots__ = ()


class Proposer:
    def __init__(self, scope: Scope, program: Program, subject: Subject, machine: Machine) -> None:
        self._scope, self._program, self._machine = scope, program, machine
        found = [
            (position, variable, facet)
            for position, variable in enumerate(subject.variables)
            for facet in facets(scope, program, variable.type)
        ]
        self._facets = found[:_MOST_FACETS]
        self._parts = [Variable(f.of(v.name), f.type, v.is_plain) for _, v, f in self._facets]
        self._owners = {f.of(v.name): v.name for _, v, f in self._facets}
        self._runs = _Runs(machine, list(measures.measures(scope, self._parts)), self._view)

    def _view(self, state: State) -> State:
        return _Viewed([facet.read(state[position]) for position, _, facet in self._facets])

    def proposals(self, failures: Iterable[Failure]) -> list[Clause]:
        """The smallest sets of guesses that rule out every failure, and that no sample breaks."""
        views = []
        for failure in failures:
            views.append([self._view(state) for state in failure])
            if set(views[-1]) <= self._reached.keys() or all(
                guess.holds(state) for guess in self._survivors for state in views[-1]
            ):
                return []  # as it mostly is for a real fault
        if not views:
            return []
        guesses = self._survivors
        left = [_mask([all(map(guess.holds, each)) for each in views]) for guess in guesses]
        before, after = self._masks
        found: list[tuple[int, ...]] = []
        for size, most in ((1, len(guesses)), (2, _MOST_IN_PAIRS), (3, _MOST_IN_THREES)):
            fitting = [
                chosen
                for chosen in combinations(range(min(most, len(guesses))), size)
                if not _common(left, chosen)
                and not _common(before, chosen) & ~_common(after, chosen)
                and not any(set(smaller) <= set(chosen) for smaller in found)
            ]
            fitting.sort(key=lambda chosen: sum(guesses[each].oddity for each in chosen))
            found += fitting[: 2 if size < 3 else 1]
            if len(found) >= MOST_PROPOSALS:
                break
        return [self._clause([guesses[n] for n in chosen]) for chosen in found[:MOST_PROPOSALS]]

    def _clause(self, guesses: Sequence[_Guess]) -> Clause:
        texts = (f"({each.text})" if "==>" in each.text else each.text for each in guesses)
        names = frozenset(self._owners[part] for each in guesses for part in each.parts)
        return Clause(" && ".join(texts), names)

    @cached_property
    def _reached(self) -> dict[State, None]:
        return dict.fromkeys(map(self._view, self._runs.reached))

    @cached_property
    def _survivors(self) -> list[_Guess]:
        """Plainest first, and of those that no sample tells apart only one."""
        kept = [each for each in self._guesses() if all(map(each.holds, self._reached))]
        kept.sort(key=lambda each: (each.oddity, len(each.text)))
        arbitrary = [self._view(state) for state in self._runs.arbitrary]
        distinct: dict[object, _Guess] = {}
        for each in kept:
            distinct.setdefault((_mask([*map(each.holds, arbitrary)]), each.parts), each)
        return list(distinct.values())

    @cached_property
    def _masks(self) -> tuple[list[int], list[int]]:
        """For each survivor, the sample steps before which it holds, and those after which."""
        runs, steps = self._runs, self._machine.transactions
        starts = dict.fromkeys([*filter(runs.is_allowed, runs.arbitrary), *self._allowed_states()])
        draws = max(1, min(6, _STEPS_OF_ALL_STARTS // (len(steps) * len(starts) or 1)))
        moves = {
            (self._view(state), self._view(after)): None
            for number, state in enumerate(starts)
            for step, draw in product(steps, range(number * draws, (number + 1) * draws))
            if (after := step.run(state, draw % DRAWS)) is not None and runs.is_allowed(after)
        }
        before, after_each = (
            [_mask([guess.holds(move[side]) for move in moves]) for guess in self._survivors]
            for side in (0, 1)
        )
        return before, after_each

    def _allowed_states(self) -> Iterator[State]:
        """Those that meet an equation, as few arbitrary ones do."""
        for effect in self._machine.stated.effects if self._machine.stated else ():
            search = Candidates(Goal((effect.condition,), terms.FALSE)).search
            others = self._runs.arbitrary
            for model, other in zip(islice(search(300), _MOST_STARTS), others, strict=False):
                yield tuple([model.get(v, x) for v, x in zip(effect.before, other, strict=True)])

    def _guesses(self) -> Iterator[_Guess]:
        runs, flags = self._runs, list(self._flags())
        elements = list(measures.elements(self._scope, self._parts))
        for each in (
            *candidates(runs, [], elements),
            *(linear(runs, Form.BOUND, r) for r in self._bounds()),
        ):
            if not each.uses_old:
                oddity = (
                    2 * len(each.variables) + 2 * (abs(each.constant) > 1) + bool(each.constant)
                )
                oddity += any(m.of is Of.SUM for m, _ in each.terms) - (each.form is Form.EQUALITY)
                oddity += len(each.terms) == 1 and each.terms[0][1] < 0
                yield _Guess(_tidy(each.text), each.variables, each.holds, oddity)
        yield from _about_flags(flags)
        for position, part in enumerate(self._parts):
            if part.type.name in FRACTIONAL:
                yield from self._about_a_fraction(position, part)
            else:
                yield from self._about_elements(position, part)

    def _limits(self, type_: Type) -> Iterator[tuple[str, int | None, str]]:
        """Each relation, with zero or with the position and name of a number of that type."""
        found = [(at, part.name) for at, part in enumerate(self._parts) if part.type == type_]
        for sign, (at, limit) in product(_RELATIONS, [(None, "0"), *found]):
            yield sign, at, limit

    def _about_a_fraction(self, position: int, part: Variable) -> Iterator[_Guess]:
        for sign, at, limit in self._limits(part.type):
            if at is None or (at != position and "<" in sign):
                holds = _each(lambda state: [state[position]], _RELATIONS[sign], at)
                names = frozenset({part.name} if at is None else {part.name, limit})
                yield _Guess(_tidy(f"{part.name} {sign} {limit}"), names, holds, 2 * len(names))

    def _bounds(self) -> Iterator[Row]:
        """Those that make poor suggestions, but that a proof may need."""
        found, count = self._runs.measures, len(self._runs.measures)

        def row(constant: int, *parts: tuple[int, int]) -> Row:
            return (*[dict(parts).get(column, 0) for column in range(count)], constant)

        for column, measure in enumerate(found):
            yield row(-1, (column, 1))
            for limit in self._runs.constants if measure.of is Of.PLAIN else ():
                yield from (row(-limit, (column, 1)), row(limit, (column, -1)))
        for low, high in permutations(range(count), 2):
            yield from (row(gap, (low, -1), (high, 1)) for gap in (0, -1))
        for one, other, third in permutations(range(min(count, _MOST_MEASURES_IN_THREES)), 3):
            if one < other:
                yield row(0, (one, -1), (other, -1), (third, 1))

    def _flags(self) -> Iterator[Flag]:
        for position, (part, (_, owner, facet)) in enumerate(
            zip(self._parts, self._facets, strict=True)
        ):
            for flag in measures.flags(self._scope, [part] * measures.is_measurable(part.type)):
                flag = replace(flag, position=position)
                if facet.constructor:
                    flag = replace(flag, negated=facet.of(owner.name, "/="))
                yield flag
                if flag.is_number:
                    name = part.name
                    yield Flag(
                        name, position, f"{name} > 0", f"{name} <= 0", False, _is_positive, True
                    )

    def _about_elements(self, position: int, part: Variable) -> Iterator[_Guess]:
        """Each element, or key, against zero or a number of the state."""
        type_ = part.type
        if not (measures.is_collection(type_) or (type_.name == types.MAYBE and type_.arguments)):
            return
        listed = [(part.name, type_.arguments[-1], len(type_.arguments))]
        keys = next(measures.elements(self._scope, [part]), None)
        if keys and keys.text != part.name:
            listed.append((keys.text, keys.type, 1))
        for text, item, field in listed:
            for facet in facets(self._scope, self._program, item):
                if not (measures.is_number(facet.type) or facet.type.name in FRACTIONAL):
                    continue
                items = _items(position, field, facet, is_optional=type_.name == types.MAYBE)
                for sign, at, limit in self._limits(facet.type):
                    test = " . ".join([f"({sign} {limit})", *reversed(facet.selectors)])
                    written = f"all {f'({test})' if facet.selectors else test} {text}"
                    names = frozenset({part.name} if at is None else {part.name, limit})
                    oddity = 2 * len(names) + (at is None and "<" in sign)
                    yield _Guess(written, names, _each(items, _RELATIONS[sign], at), oddity)


def _items(
    position: int, field: int, facet: Facet, is_optional: bool
) -> Callable[[State], list[int]]:
    def items(state: State) -> list[int]:
        whole = state[position]
        return [facet.read(each) for each in (whole[1:] if is_optional else spine(whole, field))]

    return items


def _each(
    items: Callable[[State], list[int]], relation: Callable[[int, int], bool], limit: int | None
) -> Callable[[State], bool]:
    return lambda state: all(
        relation(n, 0 if limit is None else state[limit]) for n in items(state)
    )


def _is_positive(number: int) -> bool:
    return number > 0


def _about_flags(flags: Sequence[Flag]) -> Iterator[_Guess]:
    def text(flag: Flag, value: bool) -> str:
        return _tidy(flag.text if value else flag.negated)

    def unless(*cases: tuple[Flag, bool]) -> Callable[[State], bool]:
        return lambda state: any(flag.read(state[flag.position]) != value for flag, value in cases)

    for flag, value in product(flags, (True, False)):
        if not flag.is_number:
            yield _Guess(
                text(flag, value), frozenset({flag.variable}), unless((flag, not value)), 3
            )
    for one, other in combinations(sorted(flags, key=lambda flag: not flag.is_primary), 2):
        names = frozenset({one.variable, other.variable})
        for first, second in product((True, False), repeat=2) if len(names) == 2 else ():
            written = f"{text(one, first)} ==> {text(other, second)}"
            if not (first or second):
                written = f"{text(other, True)} ==> {text(one, True)}"
            oddity = 5 + (not one.is_primary) + one.is_number
            yield _Guess(written, names, unless((one, first), (other, not second)), oddity)


def _tidy(text: str) -> str:
    """Without the brackets of operands that need none."""
    opened: list[int] = []
    letters = list(text)
    for at, letter in enumerate(text):
        if letter == "(":
            opened.append(at)
        elif letter == ")":
            start = opened.pop()
            before, inside = text[:start].rstrip(), text[start + 1 : at]
            is_operand = not before or before[-1] in "(=<>+-*"
            is_whole = (start, at) == (0, len(text) - 1)
            if is_whole or (is_operand and inside[0] != "`" and "=" not in inside):
                letters[start] = letters[at] = ""
    return "".join(letters)


def _mask(truths: Sequence[bool]) -> int:
    return sum(1 << at for at, truth in enumerate(truths) if truth)


def _common(masks: Sequence[int], chosen: Sequence[int]) -> int:
    return reduce(and_, [masks[each] for each in chosen])
