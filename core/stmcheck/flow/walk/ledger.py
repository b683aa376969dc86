"""What is gathered while one declaration is followed."""

from dataclasses import dataclass, field

from stmcheck.checks.obligation import Argument, Obligation, Run, Script
from stmcheck.checks.stale_write import Reads
from stmcheck.flow import guards
from stmcheck.flow.guards import Guard
from stmcheck.flow.walk.context import Context
from stmcheck.ir.program import Root
from stmcheck.logic import terms
from stmcheck.logic.terms import Op, Term
from stmcheck.report import CheckKind
from stmcheck.span import Span
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Event, Events, Happening
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.values import State


@dataclass(slots=True, eq=False)
class Ledger:
    evaluator: Evaluator
    root: Root
    place: Span  # for what has no better one
    explaining: bool = False
    follows_everything: bool = False  # even calls that carry nothing, since they may crash
    stays_near: bool = False  # nothing is to be proved, so deep calls may be passed by
    is_after_a_result: bool = False  # inside a call that is followed for nothing else
    steps_on_results: int = 0
    arguments: list[Argument] = field(default_factory=list)
    obligations: list[Obligation] = field(default_factory=list)
    runs: dict[Span, tuple[Run, Obligation | None]] = field(default_factory=dict)
    guards: list[Guard] = field(default_factory=list)  # of what was constructed, and of `in f`
    promised: list[Term] = field(default_factory=list)  # parameters under an `invariant in f`
    shared: set[Term] = field(default_factory=set)  # new variables that others can now reach
    changed: list[Term] = field(default_factory=list)  # each write to a private variable
    guesses: set[Term] = field(default_factory=set)
    reads: Reads = field(default_factory=Reads)
    _given: dict[tuple[object, ...], Guard] = field(default_factory=dict)

    def is_guarded(self, cell: Term) -> bool:
        return bool(self.evaluator.cells.owners(cell)) or cell in self.promised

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

    def is_checked_elsewhere(self, span: Span | None, context: Context) -> bool:
        """Whether the place is in another declaration, whose own checks cover every call of it."""
        program, layout = self.evaluator.program, self.evaluator.layout
        owner = program.root_at(span) if span else None
        if owner is None or owner.binding == self.root.binding or owner.binding in context.opened:
            return False
        parameters = layout.signature(program.binding(owner.binding).type)[0]
        return not any(map(layout.takes_loose, parameters))

    def obligation(
        self,
        kind: CheckKind,
        span: Span | None,
        subject: str,
        context: Context,
        claim: Term,
        happened: Events,
        hypotheses: tuple[Term, ...] = (),
        scripts: tuple[Script, ...] = (),
    ) -> Obligation:
        """A new obligation, which is not yet on the list."""
        trusted = {Event(Happening.TRUSTED, text): terms.TRUE for text in context.trusted}
        return Obligation(
            kind,
            span or self.place,
            subject,
            self.evaluator,
            context.facts,
            hypotheses,
            claim,
            {**trusted, **happened},
            scripts,
            calls=context.calls,
            thread=context.detached_at,
            arguments=tuple(self.arguments),
            guesses=frozenset(self.guesses),
        )
