"""Makes a goal for the prover out of an obligation."""

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from stmcheck.checks.obligation import Obligation
from stmcheck.flow.guards import is_path
from stmcheck.flow.walk.context import facts_of
from stmcheck.flow.walk.reliance import relied_on
from stmcheck.logic import finite, terms
from stmcheck.logic.evaluate import Model
from stmcheck.logic.simplify import reachable_functions
from stmcheck.logic.sorts import Kind
from stmcheck.logic.terms import Op, Term
from stmcheck.prove.decide import Goal, Refuted, decide
from stmcheck.symbolic.representation import Holds
from stmcheck.symbolic.stm import checkpoints


class Posed(NamedTuple):
    goal: Goal
    facts: list[Term]  # the hypotheses that come from the code before
    unrelated: list[Term]  # the facts that were left out


def _leaves(term: Term) -> set[Term]:
    """The variables and named constants, but for a record only the fields that are used."""
    found, seen, pending = set(), set(), [term]
    while pending:
        part = pending.pop()
        if part not in seen:
            seen.add(part)
            if is_path(part) or (part.op is Op.CALL and not part.arguments):
                found.add(part)
            else:
                pending += part.arguments
    return found


def _overlap(one: Set[Term], other: Set[Term]) -> bool:
    """Whether a leaf of one is a leaf of the other, or holds one that is not just a variable."""

    def wholes(leaves: Set[Term]) -> Iterator[Term]:
        plain = (leaf for leaf in leaves if leaf.sort.kind is not Kind.CELL)
        return chain(leaves, terms.subterms(*plain))

    return not (one.isdisjoint(wholes(other)) and other.isdisjoint(wholes(one)))


def _is_opaque(fact: Term) -> bool:
    return any(function.body is None for function in reachable_functions(fact))


def _opaque_tests(facts: Sequence[Term]) -> dict[Term, bool]:
    """How the tests of code with no model have come out."""
    return dict(
        (fact.arguments[0], False) if fact.op is Op.NOT else (fact, True)
        for fact in facts
        if _is_opaque(fact)
    )


def _split(facts: Sequence[Term], goal: Sequence[Term]) -> tuple[list[Term], list[Term]]:
    """The facts that bear on a goal, and the rest.

    One that cannot be evaluated would keep every counterexample from being replayed, so it must
    share more with the goal than a record of which it uses some other field.
    """
    leaves = {leaf for term in goal for leaf in _leaves(term)}
    reached = leaves | set(terms.variables(*goal))
    waiting = {}
    for fact in dict.fromkeys(facts):
        is_opaque = _is_opaque(fact)
        own = _leaves(fact)
        waiting[fact] = (own, own if is_opaque else set(terms.variables(fact)), is_opaque)
    changed = True
    while changed:
        changed = False
        for fact, (own, keys, is_opaque) in list(waiting.items()):
            is_near = _overlap(own, leaves) if is_opaque else not keys.isdisjoint(reached)
            if is_near or not (own or is_opaque):
                leaves |= own
                reached |= own | keys
                del waiting[fact]
                changed = True
    return [fact for fact in dict.fromkeys(facts) if fact not in waiting], list(waiting)


def pose(obligation: Obligation, is_proved: Callable[[str], bool]) -> Posed:
    everything = (*obligation.facts, *obligation.hypotheses)
    flags = {v: name for v in terms.variables(*everything) if (name := relied_on(v))}
    if obligation.claim is terms.TRUE:
        flags = dict.fromkeys(flags, "")
    known = {flag: terms.boolean(bool(name) and is_proved(name)) for flag, name in flags.items()}

    def settled(facts: Sequence[Term]) -> list[Term]:
        return [c for f in facts for c in terms.conjuncts(terms.replace(f, known) if known else f)]

    before, claim = settled(obligation.facts), obligation.claim
    hypotheses = list(obligation.hypotheses)
    # The way here recurs in the goal, as the condition under which a record was met.
    if granted := {atom: terms.boolean(truth) for atom, truth in _opaque_tests(before).items()}:
        claim = terms.replace(claim, granted)
        hypotheses = [terms.replace(each, granted) for each in hypotheses]
    hypotheses = settled(hypotheses)
    facts, unrelated = _split(before, [claim, *hypotheses])
    goal = Goal(tuple(dict.fromkeys([*facts, *hypotheses])), claim)
    posed = Posed(goal, facts, unrelated)
    has_floats = obligation.evaluator.layout.has_met_floats and goal.claim is not terms.TRUE
    return _with_finite_inputs(obligation, posed) if has_floats else posed


def _with_finite_inputs(obligation: Obligation, posed: Posed) -> Posed:
    goal = posed.goal
    roots = [goal.claim, *goal.hypotheses, *posed.unrelated]
    inputs = finite.Inputs(roots, _computed(obligation, roots))
    claim = inputs.simplified(goal.claim)
    hypotheses = (*goal.hypotheses, *inputs.facts([claim, *goal.hypotheses]))
    unrelated = [*posed.unrelated, *inputs.facts(posed.unrelated)]
    return Posed(Goal(hypotheses, claim), posed.facts, unrelated)


def _computed(obligation: Obligation, roots: Sequence[Term]) -> dict[Term, Term | None]:
    """The variables that are no inputs, each with the list that it is an element of, if any."""
    evaluator, run = obligation.evaluator, obligation.run
    trace = evaluator.trace
    found = set(trace.invented) - trace.received - trace.probes | obligation.guesses
    if run is not None:
        guarded = {cell for guard in run.required for cell in guard.cells}
        for checkpoint, _ in checkpoints.among(run.events):
            found |= {x for cell, x in checkpoint.heap.contents.items() if cell not in guarded}
        found -= set(run.heap.contents.values())
    holds = evaluator.layout.holds  # a guarded record was checked where it was made
    computed = dict.fromkeys(x for x in found if not holds(x.sort.type) & Holds.OWNED)
    for part in terms.subterms(*roots):
        if evaluator.session.is_membership(part) and part.arguments[0] not in obligation.guesses:
            computed[part.arguments[0]] = part.arguments[1]
    return computed


def way_in(posed: Posed, guesses: Set[Term] = frozenset()) -> Model | None:
    """Values that meet the facts that were left out, whatever the guesses stand for: a
    counterexample must get to the code. A test of code with no model is taken to let it."""
    facts = tuple(_regardless(f, guesses, True) for f in posed.unrelated if not _is_opaque(f))
    granted = _opaque_tests(posed.unrelated)
    if not facts:
        return {**granted}
    outcome = decide(Goal(facts, terms.FALSE), lambda _: True)
    return {**granted, **outcome.model} if isinstance(outcome, Refuted) else None


def _regardless(fact: Term, guesses: Set[Term], is_wanted: bool) -> Term:
    """The fact as it is if every test of a guess comes out the wrong way."""
    if guesses.isdisjoint(terms.variables(fact)):
        return fact
    if fact.op not in (Op.AND, Op.OR, Op.NOT):
        return terms.boolean(not is_wanted)
    is_wanted ^= fact.op is Op.NOT
    return terms.rebuild(fact, [_regardless(part, guesses, is_wanted) for part in fact.arguments])


def guessed(obligation: Obligation, posed: Posed) -> Term | None:
    """A value that was not followed, on which the goal or the way to it depends."""
    guesses, goal = obligation.guesses, posed.goal

    def first(*whole: Term) -> Term | None:
        return next((each for each in terms.variables(*whole) if each in guesses), None)

    if found := first(goal.claim, *goal.hypotheses):
        return found
    found = first(*[f for f in posed.unrelated if not _is_opaque(f)])
    return found if found and way_in(posed, guesses) is None else None


def knowing_what_was_passed(obligation: Obligation) -> Obligation | None:
    """With what follows from the return of the code that was passed by; None if nothing does."""
    trace = obligation.evaluator.trace
    facts = [fact for fact in facts_of(obligation.passed) if fact is not terms.TRUE]
    if not facts:
        return None
    guesses = obligation.guesses | trace.guesses
    return replace(obligation, facts=(*obligation.facts, *facts), passed=(), guesses=guesses)
