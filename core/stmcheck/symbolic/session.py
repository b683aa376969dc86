"""What every evaluation of one program shares."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from stmcheck.ir.core import Constructor, Invariant
from stmcheck.ir.program import Program
from stmcheck.logic import terms
from stmcheck.logic.sorts import BOOL, Sort
from stmcheck.logic.terms import Function, Recursion, Term
from stmcheck.symbolic.representation import Layout


class OwnedCell(NamedTuple):
    """A variable that a record owns: the constructors and positions that lead to it."""

    path: tuple[tuple[Constructor, int], ...]
    name: str


@dataclass(frozen=True, slots=True, eq=False)
class Session:
    """`troubles` says why an invariant cannot be checked."""

    program: Program
    layout: Layout
    owned: Mapping[str, list[OwnedCell]] = field(default_factory=dict)
    guarded_globals: Mapping[Invariant, list[Term]] = field(default_factory=dict)
    troubles: Mapping[Invariant, str] = field(default_factory=dict)
    definitions: dict[Hashable, Any] = field(default_factory=dict)
    _unknown_functions: dict[Hashable, Function] = field(default_factory=dict)

    def uninterpreted(self, name: str, key: Hashable, arguments: Sequence[Term], to: Sort) -> Term:
        """A call of a function about which nothing is known."""
        sorts = tuple(argument.sort for argument in arguments)
        # An integer is the same argument whichever integer sort its term happens to have.
        key = (
            name,
            key,
            tuple(sort if sort.variants or sort.is_real() else sort is BOOL for sort in sorts),
            to,
        )
        function = self._unknown_functions.get(key)
        if function is None:
            function = self._unknown_functions[key] = Function(name, parameters_of(sorts), to)
        return terms.call(function, arguments)

    def is_membership(self, term: Term) -> bool:
        """Whether it says of a loop's variable that it is an element of the list."""
        key = (
            ("elem", term.arguments[-1].sort) if term.op is terms.Op.CALL and term.arguments else ()
        )
        return bool(key) and self._unknown_functions.get(key) is term.head

    def membership(self, list_sort: Sort) -> Function:
        """`elem`, by identity, and so for any type of element."""
        key = ("elem", list_sort)
        if key not in self._unknown_functions:
            empty, cons = list_sort.variants
            item, items = parameters = parameters_of([cons.fields[0], list_sort])
            function = self._unknown_functions[key] = Function("elem", parameters, BOOL)
            is_first, rest = (
                terms.equal(item, terms.select(cons, 0, items)),
                terms.select(cons, 1, items),
            )
            is_empty = terms.is_variant(empty, items)
            later = terms.disjoin(is_first, terms.call(function, [item, rest]))
            function.body = terms.choose(is_empty, terms.FALSE, later)
            function.well_founded = True
            goes_on = terms.conjoin(terms.negate(is_empty), terms.negate(is_first))
            function.recursions = (Recursion(goes_on, (item, rest)),)
        return self._unknown_functions[key]


def parameters_of(sorts: Sequence[Sort]) -> tuple[Term, ...]:
    return tuple(terms.variable(f"x{n}#parameter", sort) for n, sort in enumerate(sorts))
