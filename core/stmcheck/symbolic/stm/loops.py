"""T on recursion.

A loop over a fixed set of variables becomes recursive functions of its arguments and of what the
variables hold: see Note [Definitions]. One that meets new variables as it goes, as over a list of
records, has the invariants as its hypothesis: see Note [Checkpoints].
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from stmcheck.logic import sorts, terms
from stmcheck.logic.terms import FALSE, TRUE, Term
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.events import Happening
from stmcheck.symbolic.recursion import definitions, unfolding
from stmcheck.symbolic.recursion.definitions import Frame
from stmcheck.symbolic.representation import CELLS, mentions_unknown
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.stm.checkpoints import Forgetting
from stmcheck.symbolic.stm.outcome import Outcome, Throw
from stmcheck.symbolic.values import BOTTOM, Action, Named, Partial, State, Thunk, ready
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

if TYPE_CHECKING:
    from stmcheck.symbolic.stm.t_transform import Transaction

_MOST_NESTED = 3


@dataclass(slots=True)
class Footprint:
    touched: dict[Term, Type] = field(default_factory=dict)
    written: dict[Term, Type] = field(default_factory=dict)
    retries: bool = False
    throws: frozenset[Type] = frozenset()

    def thrown(self) -> Type:
        return next(iter(self.throws)) if len(self.throws) == 1 else types.UNKNOWN

    def covers(self, other: "Footprint") -> bool:
        return (
            other.touched.keys() <= self.touched.keys()
            and other.written.keys() <= self.written.keys()
            and other.retries <= self.retries
            and other.throws <= self.throws | {self.thrown()}
        )


@dataclass(slots=True, eq=False)
class Round:
    """A loop being run: to learn its footprint, to define it, or between checkpoints."""

    target: Named
    fixed: list[Thunk | None]
    frame: Frame | None = None
    footprint: Footprint | None = None
    forgetting: Forgetting | None = None


class _NotFixedError(Exception):
    """The loop's variables differ from round to round."""


def _result_type(call: Partial) -> Type:
    return call.result.arguments[-1] if call.result.arguments else types.UNKNOWN


def run(transaction: "Transaction", target: Named, call: Partial, state: State) -> Outcome:
    evaluator = transaction.evaluator
    rounds = [r for r in transaction.rounds if r.target.definition is target.definition]
    for round_ in reversed(rounds):
        if round_.target.types == target.types and all(
            fixed is None or unfolding.is_same(evaluator, fixed, argument)
            for fixed, argument in zip(round_.fixed, call.arguments, strict=True)
        ):
            return _again(transaction, round_, call, state)
    if unfolding.is_detour(evaluator, target) or unfolding.should_unfold(evaluator, target, call):
        return transaction.unfold(call, state)
    if transaction.unrolling is not None:
        return _unroll(transaction, call, state)
    if len(rounds) >= _MOST_NESTED:
        if evaluator.frames:
            raise _NotFixedError
        reason = f"`{unfolding.shown_name(target)}`, whose function arguments change as it recurses"
        return transaction.not_understood(reason, target.site, Action(call), state)
    if not transaction.defines_loops:
        return _between_checkpoints(transaction, target, call, state)
    try:
        outcome, happened = evaluator.capture(_define, transaction, target, call, state)
    except _NotFixedError:
        if any(round_.frame for round_ in transaction.rounds):
            raise
        return _between_checkpoints(transaction, target, call, state)
    evaluator.emit_all(happened)
    transaction.has_defined_loop = True
    return outcome


def each(transaction: "Transaction", call: Partial, state: State) -> Outcome:
    """`mapM_` and its kin. Between checkpoints, one round is run on any element of the list."""
    evaluator, (items, function, plain) = transaction.evaluator, call.arguments
    if transaction.defines_loops or unfolding.has_known_shape(evaluator, items):
        return transaction.run_thunk(plain, state)
    to, sort = (
        reify.destination("a loop", call.target.site),
        evaluator.layout.sort(call.parameters[0]),
    )
    whole = reify.hand_over(evaluator, items, sort, to)

    def one_round(inner: "Transaction", forgetting: Forgetting, start: State) -> None:
        element = evaluator.fresh("element", sort.variants[1].fields[0])
        is_member = terms.call(evaluator.session.membership(sort), [element, whole])
        body = Thunk(compute=lambda: evaluator.apply(evaluator.force(function), [ready(element)]))
        one = evaluator.under(is_member, inner.run_thunk, body, start)
        finishes = terms.conjoin(is_member, one.commits)
        evaluator.under(finishes, reify.hand_over, evaluator, one.result, None, to)
        evaluator.under(finishes, forgetting.at, one.state)

    forgetting = _tried(transaction, one_round)
    one_round(transaction, forgetting, forgetting.at(state))
    return transaction.anything(_result_type(call), forgetting.at(state))


def _tried(
    transaction: "Transaction", one_round: Callable[["Transaction", Forgetting, State], object]
) -> Forgetting:
    """Run a round from any state, only to see what it may write."""
    evaluator = transaction.evaluator
    inner = type(transaction)(
        evaluator,
        defines_loops=transaction.defines_loops,
        sealed=transaction.sealed,
        rounds=list(transaction.rounds),
        environment=transaction.environment,
    )
    start, writes = store.new_heap(evaluator), len(evaluator.trace.writes)
    trial = Forgetting(evaluator, heaps={start})
    _, happened = evaluator.capture(one_round, inner, trial, start)
    del evaluator.trace.writes[writes:]
    return trial.learned(happened)


def _unroll(transaction: "Transaction", call: Partial, state: State) -> Outcome:
    rounds = transaction.unrolling
    if not rounds:
        return Outcome(FALSE, FALSE, (), ready(BOTTOM), state)
    transaction.unrolling = rounds - 1
    try:
        return transaction.unfold(call, state)
    finally:
        transaction.unrolling = rounds


def _again(transaction: "Transaction", round_: Round, call: Partial, state: State) -> Outcome:
    evaluator, frame = transaction.evaluator, round_.frame
    if frame is None:
        to = reify.destination("a loop", round_.target.site)
        for fixed, argument in zip(round_.fixed, call.arguments, strict=True):
            if fixed is None:
                reify.hand_over(evaluator, argument, None, to)
        if evaluator.frames:
            raise _NotFixedError
        assert round_.forgetting is not None
        return transaction.anything(_result_type(call), round_.forgetting.at(state))
    if frame is not evaluator.frames[-1]:
        raise _NotFixedError
    arguments = unfolding.pass_arguments(evaluator, frame, call, leaks=True)
    if round_.footprint is None:
        anywhere = store.Disturbed(state, lambda _, __: True, store.new_heap(evaluator))
        result = evaluator.fresh("result", evaluator.layout.sort(_result_type(call)))
        return Outcome(TRUE, FALSE, (), ready(result), anywhere)
    arguments += _contents(transaction, frame, round_.footprint.touched, state)
    outputs = definitions.recurse(evaluator, frame, arguments)
    return _outcome(transaction, round_.footprint, outputs, state)


def _contents(
    transaction: "Transaction", frame: Frame, cells: dict[Term, Type], state: State
) -> list[Term]:
    evaluator = transaction.evaluator
    to = reify.destination("another transactional variable", frame.target.site)
    return [
        reify.hand_over(
            evaluator,
            store.read(evaluator, state, cell, type_),
            evaluator.layout.sort(store.content_type(evaluator, type_)),
            to,
        )
        for cell, type_ in cells.items()
    ]


def _outcome(
    transaction: "Transaction", footprint: Footprint, outputs: list[Term], state: State
) -> Outcome:
    retries, throws, exception, result, *contents = outputs
    retries = retries if footprint.retries else FALSE
    throws = terms.conjoin(terms.negate(retries), throws) if footprint.throws else FALSE
    transaction.touched.update(footprint.touched)
    for (cell, type_), content in zip(footprint.written.items(), contents, strict=True):
        state = transaction.write(state, cell, type_, ready(content))
    commits = terms.conjoin(terms.negate(retries), terms.negate(throws))
    thrown = (Throw(throws, footprint.thrown(), ready(exception)),) if footprint.throws else ()
    value = transaction.evaluator.unit() if result.sort.type == types.UNIT else ready(result)
    return Outcome(commits, retries, thrown, value, state)


def _exception(transaction: "Transaction", outcome: Outcome, type_: Type) -> Term:
    evaluator = transaction.evaluator
    sort, value = evaluator.layout.sort(type_), ready(BOTTOM)
    for throw in outcome.throws:
        known = throw.value if throw.type == type_ and not mentions_unknown(type_) else None
        value = evaluator.either(
            throw.condition, known or ready(evaluator.fresh("exception", sort)), value
        )
    return reify.hand_over(evaluator, value, sort, None)


def _body(
    transaction: "Transaction", round_: Round, general: Partial, heap: store.Heap
) -> tuple[Outcome, Footprint]:
    """Run one round in a transaction of its own, so that what it touches is seen."""
    inner = type(transaction)(
        transaction.evaluator,
        rounds=[*transaction.rounds, round_],
        environment=transaction.environment,
    )
    outcome = inner.unfold(general, heap)
    assert round_.frame is not None
    changing = set(round_.frame.parameters) | set(heap.contents.values())
    stable = all(
        changing.isdisjoint(terms.subterms(cell))
        and transaction.evaluator.cells.existed(cell, heap.born - 1)
        for cell in inner.touched
    )
    broadcasts = any(
        type_.name == types.TCHAN and not transaction.evaluator.cells.owners(cell)
        for cell, type_ in inner.written.items()
    )
    if inner.allocated or inner.strangers or broadcasts or not stable:
        raise _NotFixedError
    transaction.read |= inner.read
    transaction.supplier = inner.supplier or transaction.supplier
    return outcome, Footprint(
        inner.touched,
        inner.written,
        outcome.retries is not FALSE,
        frozenset(throw.type for throw in outcome.throws),
    )


def _define(transaction: "Transaction", target: Named, call: Partial, state: State) -> Outcome:
    evaluator, layout = transaction.evaluator, transaction.evaluator.layout
    fixed = [
        argument
        if unfolding.is_code(evaluator, argument, type_)
        or (layout.holds(type_) & CELLS and not layout.is_recursive(type_))
        else None
        for argument, type_ in zip(call.arguments, call.parameters, strict=True)
    ]
    name = unfolding.shown_name(target)
    frame = Frame(target, name, fixed, len(evaluator.frames))
    arguments = unfolding.pass_arguments(evaluator, frame, call, leaks=True)
    general = unfolding.generalised(evaluator, frame, call)
    result_sort = layout.sort(_result_type(call))

    def outputs(footprint: Footprint) -> list[Term]:
        heap = store.new_heap(evaluator)
        for cell, type_ in footprint.touched.items():
            heap.contents[cell] = frame.parameter(layout.sort(store.content_type(evaluator, type_)))
        frame.output(f"{name}_retries", sorts.BOOL)
        frame.output(f"{name}_throws", sorts.BOOL)
        frame.output(f"{name}_exception", layout.sort(footprint.thrown()))
        frame.output(f"{name}_result", result_sort)
        for cell in footprint.written:
            frame.output(f"{name}_{store.cell_name(evaluator, cell)}", heap.contents[cell].sort)
        outcome, seen = _body(transaction, Round(target, fixed, frame, footprint), general, heap)
        if not footprint.covers(seen):
            raise _NotFixedError
        to = reify.destination(f"the result of the loop `{name}`", target.site)
        finals = evaluator.under(
            outcome.commits,
            lambda: [
                reify.hand_over(evaluator, outcome.result, result_sort, to),
                *_contents(transaction, frame, footprint.written, outcome.state),
            ],
        )
        exception = _exception(transaction, outcome, footprint.thrown())
        return [outcome.retries, outcome.raises(), exception, *finals]

    evaluator.frames.append(frame)
    try:
        trial = Round(target, fixed, frame)
        (_, footprint), _ = evaluator.capture(
            _body, transaction, trial, general, store.new_heap(evaluator)
        )
        bodies, happened = evaluator.capture(outputs, footprint)
    finally:
        evaluator.frames.pop()
    for event, _ in events.of_kind(happened, Happening.MET):
        assert isinstance(event.subject, tuple)
        record, variant = event.subject
        if set(frame.parameters).isdisjoint(terms.subterms(record)):
            evaluator.emit(event, terms.is_variant(variant, record))
    arguments += _contents(transaction, frame, footprint.touched, state)
    summary = definitions.close(evaluator, frame, bodies, happened, arguments, lambda _, __: None)
    results = definitions.use(evaluator, summary, arguments, target)
    return _outcome(transaction, footprint, results, state)


def _between_checkpoints(
    transaction: "Transaction", target: Named, call: Partial, state: State
) -> Outcome:
    """Any round stands for all: it starts in any state in which the invariants hold."""
    evaluator, layout = transaction.evaluator, transaction.evaluator.layout
    to = reify.destination("a loop", target.site)
    fixed = []
    for argument, type_ in zip(call.arguments, call.parameters, strict=True):
        value = evaluator.peek(argument)
        is_owned = isinstance(value, Term) and bool(evaluator.cells.exposed(value))
        fixed.append(
            argument if is_owned or unfolding.is_code(evaluator, argument, type_) else None
        )
        if fixed[-1] is None:
            reify.hand_over(evaluator, argument, None, to)

    def one_round(inner: "Transaction", forgetting: Forgetting, start: State) -> Outcome:
        general = tuple(
            argument or ready(evaluator.fresh("some", layout.sort(type_)))
            for argument, type_ in zip(fixed, call.parameters, strict=True)
        )
        inner.rounds.append(Round(target, fixed, forgetting=forgetting))
        try:
            outcome = inner.unfold(
                Partial(call.target, call.parameters, call.result, general), start
            )
        finally:
            inner.rounds.pop()
        evaluator.under(outcome.commits, forgetting.at, outcome.state)
        evaluator.under(outcome.commits, reify.hand_over, evaluator, outcome.result, None, to)
        return outcome

    forgetting = _tried(transaction, one_round)
    return one_round(transaction, forgetting, forgetting.at(state))
