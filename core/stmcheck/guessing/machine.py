"""The constructions and transactions of a subject, as functions that can be run on a state.

Note [Probes]
The program carries `Subject.probe`, an invariant that is true of any state. So the checker's own
obligations say where the variables are made and written, through helpers, threads and aliases,
and give T's terms for their contents.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice

from stmcheck.checks import construction
from stmcheck.checks.declaration import Followed
from stmcheck.checks.obligation import Obligation, StateScript
from stmcheck.engine.outline import MODULE, Unit
from stmcheck.flow import guards
from stmcheck.flow.guards import Guard
from stmcheck.flow.walk.reliance import relied_on
from stmcheck.guessing.measures import State
from stmcheck.guessing.subject import Subject
from stmcheck.ir.core import Invariant
from stmcheck.logic import terms
from stmcheck.logic.evaluate import Model, Stuck, evaluate
from stmcheck.logic.terms import Op, Term
from stmcheck.prove.samples import small_samples
from stmcheck.span import Span
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.values import State as Store
from stmcheck.symbolic.values import Thunk, TooLargeError

DRAWS = 48  # of arguments, and of the variables that are not the subject's
_LONGEST_SPLIT = 3
_MOST_VARIANTS = 6  # of one transaction: it may have many callers
_MOST_PARTS = 3000  # of the terms of one transaction
_FUEL = 2000


@dataclass(frozen=True, slots=True, eq=False)
class Effect:
    """`after` is the state, where `condition` holds. A construction has no `before`."""

    before: tuple[Term, ...]
    condition: Term
    after: tuple[Term, ...]


@dataclass(slots=True, eq=False)
class Step:
    """A construction, a transaction, or neighbouring transactions run as one."""

    spans: tuple[Span, ...]
    effects: tuple[Effect, ...]
    is_part: bool = False  # it may be meant only as a part of a transaction
    _draws: list[Model] = field(default_factory=list)
    _results: dict[tuple[State, int], State | None] = field(default_factory=dict)

    def run(self, state: State, draw: int) -> State | None:
        """None if it does not commit."""
        if (state, draw) not in self._results:
            try:
                self._results[state, draw] = self._run(state, draw)
            except (Stuck, TypeError, IndexError):  # or the state is of another instance of a type
                self._results[state, draw] = None
        return self._results[state, draw]

    def _run(self, state: State, draw: int) -> State | None:
        if not self._draws:
            parts = [term for each in self.effects for term in (each.condition, *each.after)]
            self._draws = list(islice(small_samples(terms.variables(*parts)), DRAWS))
        model = dict(self._draws[draw])
        for effect in self.effects:
            model.update(zip(effect.before, state, strict=True))
            if not evaluate(effect.condition, model, _FUEL):
                return None
            state = tuple([evaluate(term, model, _FUEL) for term in effect.after])
        return state


@dataclass(slots=True)
class Machine:
    constructions: list[Step] = field(default_factory=list)
    transactions: list[Step] = field(default_factory=list)
    merges: list[Step] = field(default_factory=list)
    stated: Step | None = None  # commits from the states that the user's invariants allow
    stated_with_old: list[str] = field(default_factory=list)


def machine_of(
    units: Iterable[tuple[Session, Unit]],
    subject: Subject,
    probe_line: tuple[str, int],
    watch: Callable[[Obligation, Invariant], None] = lambda obligation, probe: None,
) -> Machine:
    """See Note [Probes]. `watch` sees each obligation."""
    machine = Machine()
    for session, unit in units:
        invariants = session.program.invariants()
        probe = next((i for i in invariants if (i.span.path, i.span.line) == probe_line), None)
        if probe is None:
            continue
        with suppress(TooLargeError, RecursionError):
            writers: list[tuple[Obligation, Guard, Effect]] = []
            for obligation in _obligations(session, unit):
                obligation.evaluator.refuel()
                for guard in _guards(obligation, probe):
                    if effect := _add(machine, subject, probe, obligation, guard):
                        writers.append((obligation, guard, effect))
                watch(obligation, probe)
            machine.merges += _merges(writers)
    return machine


def starting_states(obligation: Obligation, subject: Subject, probe: Invariant) -> list[list[Term]]:
    """Of each instance of the subject that a transaction touches."""
    evaluator, run = obligation.evaluator, obligation.run
    found = (_parts(evaluator, subject, probe, guard) for guard in _guards(obligation, probe))
    return [_contents(evaluator, parts, run.start) for parts in found if parts] if run else []


def _obligations(session: Session, unit: Unit) -> list[Obligation]:
    if unit.binding == MODULE:
        return construction.of_annotations(session)
    return Followed(session, session.program.root(unit.binding), unit.directions).obligations


def _guards(obligation: Obligation, probe: Invariant) -> list[Guard]:
    made = [script.guard for script in obligation.scripts if isinstance(script, StateScript)]
    found = obligation.run.required if obligation.run else made
    return [guard for guard in found if probe in guard.invariants()]


def _add(
    machine: Machine, subject: Subject, probe: Invariant, obligation: Obligation, guard: Guard
) -> Effect | None:
    """Gives the effect, if it is that of a transaction which writes the subject."""
    evaluator, run = obligation.evaluator, obligation.run
    known = [*obligation.facts, *obligation.hypotheses]
    steps = machine.transactions if run else machine.constructions
    if sum(step.spans == (obligation.span,) for step in steps) >= _MOST_VARIANTS:
        return None
    if _is_large(known) or (parts := _parts(evaluator, subject, probe, guard)) is None:
        return None
    if run is None:
        script = obligation.scripts[0]
        assert isinstance(script, StateScript)
        if obligation.doubt is None and all(
            c in evaluator.cells.allocated or c in evaluator.cells.top_level
            for c in guard.candidates()
        ):
            effect = _effect((), known, _contents(evaluator, parts, script.state))
            steps.append(Step((obligation.span,), (effect,)))
        return None
    before = _contents(evaluator, parts, run.start)
    after = _contents(evaluator, parts, run.outcome.state)
    if after == before or _is_large([run.outcome.commits, *after]):
        return None
    if machine.stated is None:
        related = guards.connected([guard], run.assumed)
        stated, _ = evaluator.capture(
            lambda: [
                truth.assumed() for g in related for truth in g.truths(evaluator, run.start, None)
            ]
        )
        own = set(terms.variables(*before))
        stated = [fact for fact in stated if own.issuperset(terms.variables(fact))]
        machine.stated = Step((), (_effect(before, stated, before),))
        machine.stated_with_old = [i.text for g in related for i in g.invariants() if i.uses_old]
    crashes = events.when(run.events, events.Happening.CRASH)
    known += [guard.condition, run.outcome.commits, terms.negate(crashes)]
    effect = _effect(before, known, after)
    steps.append(Step((obligation.span,), (effect,), obligation.is_step))
    return effect


def _is_large(wholes: Sequence[Term]) -> bool:
    return next(islice(terms.subterms(*wholes), _MOST_PARTS, None), None) is not None


def _parts(
    evaluator: Evaluator, subject: Subject, probe: Invariant, guard: Guard
) -> list[Term | Thunk] | None:
    """The cell of each variable, or the value of a plain one."""
    predicate = next(clauses for invariant, clauses in guard.predicates if invariant is probe)
    predicate = predicate[-len(subject.variables) :]  # a probe may follow the user's own clauses
    if len(predicate) != len(subject.variables):
        return None
    plain = {**guard.scope.locals, **{each.name: each.value for each in guard.fields}}
    parts: list[Term | Thunk] = []
    for variable, clause in zip(subject.variables, predicate, strict=True):
        cells = guards.cells_read(evaluator, replace(guard, predicates=[(probe, (clause,))]))
        if variable.is_plain and isinstance(value := plain.get(variable.name), Thunk):
            parts.append(value)
        elif len(cells) == 1:
            parts.append(cells[0])
        else:
            return None
    return parts


def _contents(evaluator: Evaluator, parts: Sequence[Term | Thunk], state: Store) -> list[Term]:
    def content(part: Term | Thunk) -> Term:
        if isinstance(part, Thunk):
            return reify.hand_over(evaluator, part, None, None)
        sort = evaluator.layout.sort(store.content_type(evaluator, part.sort.type))
        held = store.read(evaluator, state, part, part.sort.type)
        return reify.hand_over(evaluator, held, sort, None)

    return [evaluator.capture(content, part)[0] for part in parts]


def _effect(before: Sequence[Term], known: Sequence[Term], after: Sequence[Term]) -> Effect:
    """Each part of `before` becomes a variable, as does each call of unknown code."""
    changes: dict[Term, Term] = {}
    for part in terms.subterms(*known, *after):
        if part.op is Op.CALL and part.head.body is None:
            changes[part] = terms.variable(f"unknown#{part.digest}", part.sort)
        elif part.op is Op.VARIABLE and relied_on(part):
            changes[part] = terms.FALSE
    inputs, fixed = [], []
    for position, part in enumerate(before):
        name = part if part.op is Op.VARIABLE else terms.variable(f"given#{position}", part.sort)
        inputs.append(name)
        if part.op is Op.CONSTANT:
            fixed.append(terms.equal(name, part))
        else:
            changes[part] = name
    condition = terms.conjoin(*fixed, terms.replace(terms.conjoin(*known), changes))
    return Effect(tuple(inputs), condition, tuple([terms.replace(t, changes) for t in after]))


def _merges(writers: Sequence[tuple[Obligation, Guard, Effect]]) -> Iterator[Step]:
    """Runs of transactions that one thread makes in turn, on the same variables."""
    for start, (last, guard, effect) in enumerate(writers):
        spans, effects = [last.span], [effect]
        for obligation, other, effect in writers[start + 1 :]:
            if (
                other.cells == guard.cells
                and obligation.thread == last.thread
                and obligation.span not in spans
                and obligation.facts[: len(last.facts)] == last.facts
                and len(spans) < _LONGEST_SPLIT
            ):
                last = obligation
                spans.append(obligation.span)
                effects.append(effect)
                yield Step(tuple(spans), tuple(effects))
