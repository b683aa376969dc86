"""Ground instances of the equations of functions, to a bounded depth.

Note [Equations and termination]
`f x = f x + 1` proves anything. So the equation of a function with `ends` is only ever stated
under `ends` of the same arguments, and `ends` is known only through its own equation and through
conditions that have been proved to imply it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

from stmcheck.logic import terms
from stmcheck.logic.simplify import calls, instantiate
from stmcheck.logic.sorts import BOOL
from stmcheck.logic.terms import FALSE, TRUE, Function, Op, Term

# For a predicate, a term over its parameters that implies it; FALSE if none is known.
Sufficient: TypeAlias = Callable[[Function], Term]


@dataclass(frozen=True, slots=True)
class Unfolding:
    """`facts` are true of the `unfolded` calls. Nothing is said of those in the `frontier`."""

    roots: tuple[Term, ...]
    facts: tuple[Term, ...]
    unfolded: tuple[Term, ...]
    frontier: tuple[Term, ...]


def unfold(roots: Sequence[Term], depth: int, most: int, sufficient: Sufficient) -> Unfolding:
    """Breadth first. The calls in the roots are always unfolded; after them, at most `most`."""
    facts: list[Term] = []
    unfolded: list[Term] = []
    frontier: list[Term] = []
    levels = dict.fromkeys(calls(*roots), 0)
    pending = list(levels)
    most += len(pending)

    def holds(call: Term) -> Term:
        return instantiate(call.head, sufficient(call.head), call.arguments)

    for call in pending:
        function, level = call.head, levels[call]
        if function.body is None:
            continue
        if call.sort is BOOL and (condition := holds(call)) is not FALSE:
            facts.append(terms.implies(condition, call))
            if condition is TRUE:
                continue
        if level >= depth or len(unfolded) >= most:
            frontier.append(call)
            continue
        body = instantiate(function, function.body, call.arguments)
        equation = terms.equal(call, body)
        found = dict.fromkeys(calls(body), level + 1)
        if function.ends:
            ends = terms.call(function.ends, call.arguments)
            if holds(ends) is not TRUE:
                equation = terms.implies(ends, equation)
                found[ends] = level
        facts.append(equation)
        unfolded.append(call)
        for inner, inner_level in found.items():
            if inner not in levels:
                levels[inner] = inner_level
                pending.append(inner)
    return Unfolding(tuple(roots), tuple(facts), tuple(unfolded), tuple(frontier))


def within_bounds(unfolding: Unfolding) -> list[Term]:
    """Assertions that evaluating the roots needs no call in the frontier.

    They make the solver's models real ones. They are not facts, and must never serve a proof.
    """
    if not unfolding.frontier:
        return []
    reached = {
        call: terms.variable(f"#reached{place}", BOOL)
        for place, call in enumerate(unfolding.unfolded)
    } | dict.fromkeys(unfolding.frontier, FALSE)
    assertions = [
        terms.implies(condition, reached.get(call, TRUE))
        for root in unfolding.roots
        for condition, call in _guarded_calls(root)
    ]
    for call in unfolding.unfolded:
        function: Function = call.head
        for guarded in _guarded_calls(function.body):
            condition, inner = (instantiate(function, one, call.arguments) for one in guarded)
            premise = terms.conjoin(reached[call], condition)
            assertions.append(terms.implies(premise, reached.get(inner, TRUE)))
        if function.ends:
            ends = terms.call(function.ends, call.arguments)
            if ends in reached:
                assertions.append(terms.implies(reached[call], terms.conjoin(ends, reached[ends])))
    return assertions


@lru_cache(maxsize=256)
def _guarded_calls(root: Term) -> tuple[tuple[Term, Term], ...]:
    """Each call in a term, after the condition under which it is evaluated."""
    parts = list(terms.subterms(root))
    calling: set[Term] = set()
    for part in parts:
        if part.op is Op.CALL or not calling.isdisjoint(part.arguments):
            calling.add(part)
    ways: dict[Term, list[Term]] = {root: [TRUE]}
    found = []
    for part in reversed(parts):
        if part not in calling:
            continue
        condition = terms.disjoin(*ways[part])
        if part.op is Op.CALL:
            found.append((condition, part))
        for position, argument in enumerate(part.arguments):
            if argument in calling:
                way = terms.conjoin(condition, _guard(part, position))
                ways.setdefault(argument, []).append(way)
    return tuple(found)


def _guard(term: Term, position: int) -> Term:
    before = term.arguments[:position]
    if term.op is Op.IF and position:
        return before[0] if position == 1 else terms.negate(before[0])
    if term.op is Op.OR:
        return terms.negate(terms.disjoin(*before))
    return terms.conjoin(*before) if term.op is Op.AND else TRUE
