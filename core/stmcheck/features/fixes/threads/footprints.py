"""What a transaction reads, writes and waits for, from any state."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from stmcheck.features.fixes.threads.steps import Variable
from stmcheck.flow.walk import transactions
from stmcheck.flow.walk.facts import Attempt, Deaf, Transacted
from stmcheck.flow.walk.trail import Trail
from stmcheck.flow.walk.walker import Walker
from stmcheck.logic import terms
from stmcheck.logic.simplify import reachable_functions
from stmcheck.logic.terms import FALSE, Term
from stmcheck.span import Span
from stmcheck.symbolic import reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.stm import checkpoints, store
from stmcheck.symbolic.values import State
from stmcheck.typecheck import types


@dataclass(frozen=True, slots=True, eq=False)
class Footprint:
    """The terms are about the contents `before`, and about what the thread has at hand."""

    before: dict[Variable, Term]
    after: dict[Variable, Term]  # of those that it may write
    awaits: list[Variable]  # those that decide whether it retries
    heeds: list[Variable]  # those that decide what it does elsewhere, or returns
    guarded: list[Variable]
    commits: Term
    retries: Term
    may_throw: bool
    is_opaque: bool  # it runs an action whose code is not known
    is_blurred: bool  # the terms do not tell how it depends on `before`
    invariants: tuple[Term, ...]
    facts: tuple[Term, ...]  # from the code before it
    retries_here: tuple[Term, ...]  # all hold if it retries, given what its thread alone has done
    handed_on: dict[Variable, Term]  # `before`, as the rest of its thread knows it
    written_at: tuple[Span, ...]


def footprint(trail: Trail, fact: Transacted, variable: Callable[[Term], Variable]) -> Footprint:
    """Raises `TooLargeError`."""
    evaluator, met = trail.evaluator, fact.attempt
    evaluator.refuel()
    attempt = _from_any_state(trail, fact)
    run, outcome = attempt.run, attempt.run.outcome
    written = [cell for cell in run.written if cell not in run.allocated]
    after = {cell: content(evaluator, outcome.state, cell) for cell in written}
    for cell in written:
        content(evaluator, run.heap, cell)
    invariants = transactions.state_facts(trail, attempt)
    before = dict(run.heap.contents)
    read = [cell for cell in attempt.transaction.read if cell not in run.allocated]
    # A loop goes on from a state of its own, so there is no telling which reads matter.
    is_blurred = any(checkpoints.among(run.events))

    def read_by(*parts: Term) -> list[Term]:
        found = set(terms.variables(*parts))
        return [cell for cell in run.touched if before.get(cell) in found]

    def variables(cells: Iterable[Term]) -> list[Variable]:
        chosen = set(cells)
        return [variable(cell) for cell in run.touched if cell in chosen]

    awaits = [] if is_blurred else read_by(outcome.retries)
    decided = [outcome.retries, outcome.commits]
    if run.result_type != types.UNIT and outcome.commits is not FALSE:
        decided.append(evaluator.capture(reify.hand_over, evaluator, outcome.result, None, None)[0])
    heeds = read_by(*decided) + [cell for cell in read if is_blurred or cell not in after]
    heeds += [cell for own, new in after.items() for cell in read_by(new) if cell is not own]
    owned = (cell for guard in run.required for cell in guard.cells)
    facts = tuple(filter(_is_plain, attempt.context.facts))
    return Footprint(
        before={variable(cell): held for cell, held in before.items()},
        after={variable(cell): new for cell, new in after.items()},
        awaits=variables(awaits or (read if outcome.retries is not FALSE else ())),
        heeds=variables(heeds),
        guarded=variables(owned),
        commits=outcome.commits,
        retries=outcome.retries,
        may_throw=outcome.raises() is not FALSE,
        is_opaque=bool(attempt.transaction.strangers),
        is_blurred=is_blurred or (outcome.retries is not FALSE and not awaits and bool(read)),
        invariants=invariants,
        facts=facts,
        retries_here=(met.run.outcome.retries, *met.hypotheses),
        handed_on={variable(cell): held for cell, held in met.run.heap.contents.items()},
        written_at=tuple(span for span, _ in run.writes if span),
    )


def content(evaluator: Evaluator, state: State, cell: Term) -> Term:
    held = store.read(evaluator, state, cell, cell.sort.type)
    sort = evaluator.layout.sort(store.content_type(evaluator, cell.sort.type))
    return evaluator.capture(reify.hand_over, evaluator, held, sort, None)[0]


def _from_any_state(trail: Trail, fact: Transacted) -> Attempt:
    """The walk knows what a variable holds until it meets another thread that has it."""
    if set(fact.attempt.run.private).isdisjoint(fact.attempt.run.touched):
        return fact.attempt
    context = fact.attempt.context._replace(private={})
    return transactions.attempt(Walker(trail, Deaf()), fact.request, context)


def _is_plain(fact: Term) -> bool:
    return all(function.body is not None for function in reachable_functions(fact))
