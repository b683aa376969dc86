"""Which of the user's code one evaluation has been through, and which it rightly left alone."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from stmcheck.ir import core
from stmcheck.ir.walk import subexpressions
from stmcheck.logic.terms import Term
from stmcheck.span import Span
from stmcheck.symbolic.values import Definition, Scope, Thunk


@dataclass(slots=True, eq=False)
class Trace:
    """`lost` has the calls whose code was not gone into, each with the reason."""

    names: list[Span | None] = field(default_factory=list)  # where each name evaluated stands
    writes: list[tuple[Span | None, Term]] = field(default_factory=list)
    lost: dict[Span | None, str] = field(default_factory=dict)
    invented: list[Term] = field(default_factory=list)  # variables for values out of sight
    guesses: set[Term] = field(default_factory=set)  # for those that the program itself computes
    received: set[Term] = field(default_factory=set)  # for those that IO brings in
    probes: set[Term] = field(default_factory=set)  # for the argument of a function that is let go
    trusted_on_the_way: dict[str, None] = field(default_factory=dict)  # see `walk.returning`
    hidden_actions: set[Hashable] = field(default_factory=set)  # that a term has come to stand for
    dead: list[Thunk] = field(default_factory=list)  # on a path that is not taken
    optional: list[Thunk | Definition] = field(default_factory=list)  # named, so maybe unused

    def skip(self, code: core.Expr, scope: Scope) -> None:
        self.dead.append(Thunk(code, scope))

    def not_needed(self) -> set[Span]:
        """The names in code that the program itself may leave unevaluated."""
        pending: list[Thunk | Definition] = [*self.dead, *filter(_is_unused, self.optional)]
        seen: set[Thunk | Definition] = set()
        found: set[Span] = set()
        mentions: dict[core.Expr, set[str]] = {}
        while pending:
            entry = pending.pop()
            code = entry.code if isinstance(entry, Thunk) else entry.binding.body
            if entry in seen or code is None or entry.scope is None:
                continue
            seen.add(entry)
            if code not in mentions:
                parts = list(subexpressions(code))
                mentions[code] = {part.name for part in parts if isinstance(part, core.Local)}
                found.update(part.span for part in parts if isinstance(part, _NAMES) and part.span)
            pending += filter(None, map(entry.scope.locals.get, mentions[code]))
        return found


_NAMES = core.Global | core.Method | core.External | core.Unsupported


def _is_unused(entry: Thunk | Definition) -> bool:
    return entry.value is None if isinstance(entry, Thunk) else not entry.instances
