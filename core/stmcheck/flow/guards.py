"""Invariants, applied to particular variables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stmcheck.ir.core import NOW, OLD, SELF, Clause, Constructor, Invariant, Predicate
from stmcheck.logic import finite, terms
from stmcheck.logic.sorts import Variant
from stmcheck.logic.terms import TRUE, Op, Term
from stmcheck.symbolic import patterns, reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Event, Happening, Truth
from stmcheck.symbolic.representation import CELLS, field_types, type_values
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.stm.aliasing import alternatives
from stmcheck.symbolic.values import Scope, State, Thunk, Value, Watch, ready
from stmcheck.typecheck.predicates import is_cell
from stmcheck.typecheck.types import Type


class Field(NamedTuple):
    """A field that an invariant mentions and that is no variable."""

    name: str
    value: Thunk
    type: Type


@dataclass(slots=True, eq=False)
class Guard:
    """It applies where `condition` holds. `record` is the value, if that is a given one."""

    predicates: list[tuple[Invariant, Predicate]]
    scope: Scope
    cells: list[Term]
    condition: Term = TRUE
    fields: list[Field] = field(default_factory=list)
    record: Term | None = None
    constructor: Constructor | None = None
    holders: list[Field] = field(default_factory=list)  # mentioned too, with variables inside

    def values(self, evaluator: Evaluator) -> list[Term]:
        """Of all that it mentions but the variables themselves."""
        return [
            evaluator.capture(
                reify.hand_over, evaluator, f.value, evaluator.layout.sort(f.type), None
            )[0]
            for f in (*self.fields, *self.holders)
        ]

    def candidates(self) -> list[Term]:
        """The cells, with each that is chosen by a condition replaced by all that it may be."""
        return [one for cell in self.cells for one in alternatives(cell)]

    def invariants(self) -> list[Invariant]:
        return [invariant for invariant, _ in self.predicates]

    def clauses(self, with_old: bool) -> Iterator[tuple[Invariant, Clause]]:
        for invariant, predicate in self.predicates:
            yield from ((invariant, each) for each in predicate if with_old or not each.uses_old)

    def truths(self, evaluator: Evaluator, now: State, old: State | None) -> list[Truth]:
        """With no `old` state, the clauses that need one are left out."""
        scope = self.scope.bind({NOW: ready(now), OLD: ready(old or now)})
        return [
            evaluator.test(Thunk(clause.condition, scope))
            for invariant, clause in self.clauses(old is not None)
            if invariant not in evaluator.session.troubles
        ]

    def assumed(self, evaluator: Evaluator, state: State) -> list[Term]:
        truths = self.truths(evaluator, state, None)
        return [terms.implies(self.condition, truth.assumed()) for truth in truths]


def all_finite(evaluator: Evaluator, held: Sequence[Term]) -> Term:
    """The next transaction takes what a guard holds for an input."""
    claim = terms.conjoin(*map(finite.finite, held))
    if claim is not TRUE:
        evaluator.emit(Event(Happening.TRUSTED, finite.ASSUMPTION))
    return claim


def cells_read(evaluator: Evaluator, guard: Guard) -> list[Term]:
    """The variables that a guard's predicates look at."""
    heap = store.new_heap(evaluator)
    evaluator.capture(guard.truths, evaluator, heap, heap)
    return list(heap.contents)


def of_record(evaluator: Evaluator, value: Value, constructor: Constructor, type_: Type) -> Guard:
    layout = evaluator.layout
    invariants = layout.invariants[constructor.name]
    scope = Scope({SELF: ready(value)}, type_values(constructor, type_))
    cells = []
    for owned in evaluator.session.owned.get(constructor.name, ()):
        part = value
        for step, position in owned.path:
            part = evaluator.peek(patterns.field(evaluator, part, step, position))
        cells.append(evaluator.capture(reify.whole, evaluator, part, None)[0])
    names, part_types = invariants[0].field_names, field_types(constructor, type_)
    mentioned = [
        Field(names[n], patterns.field(evaluator, value, constructor, n), part_types[n])
        for n in layout.mentioned_fields(constructor)
        if not is_cell(layout.representation(part_types[n]))
    ]
    fields = [each for each in mentioned if not layout.holds(each.type) & CELLS]
    holders = [each for each in mentioned if layout.holds(each.type) & CELLS]
    predicates = [(invariant, invariant.predicate) for invariant in invariants]
    record = value if isinstance(value, Term) else None
    return Guard(predicates, scope, cells, TRUE, fields, record, constructor, holders)


def of_given_record(evaluator: Evaluator, record: Term, variant: Variant, where: Term) -> Guard:
    """A record that some function has computed is known to be sound only `where` it is used."""
    guard = of_record(evaluator, record, evaluator.layout.constructor_of(variant), record.sort.type)
    is_plain = all(part.op in (Op.VARIABLE, Op.FIELD) for part in terms.subterms(record))
    guard.condition = terms.is_variant(variant, record) if is_plain else where
    return guard


def of_top_level(invariant: Invariant, cells: list[Term]) -> Guard:
    return Guard([(invariant, invariant.predicate)], Scope({}, {}), cells)


def of_globals(evaluator: Evaluator) -> list[Guard]:
    return [of_top_level(*each) for each in evaluator.session.guarded_globals.items()]


def of_watch(evaluator: Evaluator, watch: Watch) -> Guard:
    guard = Guard([(watch.code.invariant, watch.code.predicate)], watch.scope, [])
    guard.cells = cells_read(evaluator, guard)
    return guard


def is_path(cell: Term) -> bool:
    """Whether a cell is a variable, or is reached from one through records alone."""
    while cell.op is Op.FIELD and len(cell.head[0].sort.variants) == 1:
        cell = cell.arguments[0]
    return cell.op is Op.VARIABLE


def connected(chosen: Sequence[Guard], others: Sequence[Guard]) -> list[Guard]:
    """Those chosen, and the others that share a variable with them, directly or not."""
    found = list(chosen)
    for guard in found:
        cells = set(guard.cells)
        found += [other for other in others if other not in found and cells & set(other.cells)]
    return found
