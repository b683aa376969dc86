"""What is gathered while one declaration is followed."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import Protocol

from stmcheck.flow import guards
from stmcheck.flow.directions import Directions
from stmcheck.flow.guards import Guard
from stmcheck.flow.walk.context import Context, Step
from stmcheck.flow.walk.facts import Argument, Listener, Request, Unguarded
from stmcheck.flow.walk.reads import Reads
from stmcheck.flow.walk.sealing import Seals
from stmcheck.ir.program import Root
from stmcheck.logic import terms
from stmcheck.logic.terms import Op, Term
from stmcheck.span import Span
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Event, Events
from stmcheck.symbolic.representation import CELLS
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.values import State, Thunk, Value
from stmcheck.typecheck.types import Type


@dataclass(slots=True, eq=False)
class Trail:
    evaluator: Evaluator
    root: Root
    place: Span  # for what has no better one
    directions: Directions
    optional_steps: int = 0  # spent in calls that could have been passed by
    is_in_an_optional_call: bool = False
    arguments: list[Argument] = field(default_factory=list)
    guards: list[Guard] = field(default_factory=list)  # of what was constructed, and of `in f`
    promised: list[Term] = field(default_factory=list)  # parameters under an `invariant in f`
    shared: set[Term] = field(default_factory=set)  # new variables that others can now reach
    lost: set[Term] = field(default_factory=set)  # those of them that code out of sight can
    unguarded: list[Unguarded] = field(default_factory=list)
    waits: dict[int, int] = field(default_factory=dict)  # when each thread last may have waited
    seals: Seals = field(default_factory=Seals)
    changed: list[Term] = field(default_factory=list)  # each write to a private variable
    elements: set[Term] = field(default_factory=set)  # each stands for any that a loop is given
    harmless: set[Term] = field(default_factory=set)  # results that bare no guarded variable
    strays: set[Span | None] = field(default_factory=set)  # where a value from nowhere is let go
    trusted: dict[str, None] = field(default_factory=dict)  # on some path so far
    seen: list[tuple[Events, Context]] | None = None  # kept for the contract of an IO function
    reads: Reads = field(default_factory=Reads)
    _given: dict[tuple[object, ...], Guard] = field(default_factory=dict)

    def is_guarded(self, cell: Term) -> bool:
        return bool(self.evaluator.cells.owners(cell)) or cell in self.promised

    def is_alike_in_each_run(self, term: Term, cell: Term, context: Context) -> bool:
        """In each run of the threads and loop bodies that this code is in, and `cell` is not."""
        cells, trace = self.evaluator.cells, self.evaluator.trace
        born = cells.births.get(cell, 0)
        began = next((moment for moment in context.detachments if moment >= born), None)
        given = (self.elements, trace.probes, trace.guesses)  # made just before such a body
        return began is None or all(
            cells.existed(each, born)
            or (cells.existed(each, began) and not any(each in group for group in given))
            for each in terms.variables(term)
        )

    def may_wait(self, context: Context) -> None:
        self.waits[context.forked_at] = self.evaluator.cells.clock + 1

    def lose(self, cells: Collection[Term]) -> None:
        """Code out of sight may have these new variables."""
        self.lost.update(cells)
        self.seals.handed += cells

    def exposed(self, term: Term) -> list[Term]:
        """The guarded and the new variables that can be had from a term, bare."""
        found = self.evaluator.cells.exposed(term)
        if self.promised:
            parts = set(terms.subterms(term)) if term.op in (Op.IF, Op.BUILD) else {term}
            found = found + [c for c in self.promised if not parts.isdisjoint(terms.subterms(c))]
        return found

    def met(self, context: Context) -> list[Guard]:
        """The guards of the given records that have been taken apart so far."""
        for (record, variant), where in context.met.items():
            if (record, variant, where) not in self._given:
                guard = guards.of_given_record(self.evaluator, record, variant, where)
                self._given[record, variant, where] = guard
        return [self._given[(*record, where)] for record, where in context.met.items()]

    def private_state(self, context: Context, below: State) -> State:
        for cell, content in context.private.items():
            if cell not in self.shared:
                below = store.write(below, cell, cell.sort.type, content)
        return below

    def is_from_nowhere(self, term: Term) -> bool:
        """Whether it comes from code out of sight, which may have got at a guarded variable."""
        evaluator = self.evaluator
        invented = set(evaluator.trace.invented) - self.harmless
        return any(
            part in invented
            or (part.op is Op.CALL and not part.head.body and part not in evaluator.library_calls)
            for part in terms.subterms(term)
        )

    def guess(self, variables: Iterable[Term]) -> None:
        """They stand for values that the program computes. Any variable is as good as another."""
        holds, guesses = self.evaluator.layout.holds, self.evaluator.trace.guesses
        guesses.update(each for each in variables if not holds(each.sort.type) & CELLS)

    def own_contents(self, heap: store.Heap) -> set[Term]:
        """What the unguarded variables that were made on this walk are taken to hold."""
        made = self.evaluator.cells.allocated
        return {
            x for cell, x in heap.contents.items() if cell in made and not self.is_guarded(cell)
        }

    def record_facts(self, context: Context) -> tuple[Term, ...]:
        """What the invariants of the records at hand say about their plain fields."""
        evaluator = self.evaluator
        heap = store.new_heap(evaluator)
        chosen = [guard for guard in self.met(context) if guard.fields]
        facts, _ = evaluator.capture(
            lambda: [fact for guard in chosen for fact in guard.assumed(evaluator, heap)]
        )
        return tuple(facts)

    def is_checked_elsewhere(self, span: Span | None, context: Context) -> bool:
        """Whether the place is in another declaration, to which this one hands nothing."""
        owner = self.evaluator.program.root_at(span) if span else None
        return owner is not None and not (
            owner.binding == self.root.binding
            or owner.binding in self.directions.enter
            or owner.binding in context.opened
        )

    @property
    def leaves_it_to_callers(self) -> bool:
        """Whether what depends on its arguments can wait until they are known."""
        return self.directions.callers_follow and (self.root.is_step or not self.root.exported)

    @property
    def is_in_a_lens(self) -> bool:
        """Then what it makes, and what it gives to its callers, is checked where it is used."""
        return self.directions.callers_follow and self.evaluator.program.is_optic(self.root.binding)

    def savepoint(self) -> Callable[[], None]:
        """Gives a way to take back the changes of ownership from now on."""
        cells = self.evaluator.cells
        adopted = {cell: list(owners) for cell, owners in cells.adopted.items()}
        made, shared = len(self.guards), set(self.shared)
        unguarded = len(self.unguarded)

        def restore() -> None:
            del self.guards[made:], self.unguarded[unguarded:]
            cells.adopted, self.shared = adopted, shared

        return restore


class Follower(Protocol):
    """The walker, as the modules that it is made of see it."""

    trail: Trail
    evaluator: Evaluator
    listener: Listener

    def apart(self, directions: Directions) -> "Follower": ...

    def walk(self, action: Thunk, context: Context) -> Step | None: ...

    def any_value(self, type_: Type, context: Context, is_guess: bool = False) -> Step: ...

    def detached(self, action: Thunk, context: Context, to: Event | None) -> Context: ...

    def rejoin(self, context: Context, inside: Context) -> Context: ...

    def release(self, event: Event, condition: Term, context: Context) -> Context: ...

    def repeat(self, request: Request, context: Context) -> None: ...

    def name(self, result: Thunk, function: Value) -> None: ...
