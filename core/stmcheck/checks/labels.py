"""What reports call the variables and the inputs of a check."""

from collections import Counter
from collections.abc import Sequence

from stmcheck.flow.walk.facts import Run
from stmcheck.flow.walk.reliance import relied_on
from stmcheck.logic.printer import show_term
from stmcheck.logic.sorts import Kind
from stmcheck.logic.terms import Op, Term
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.representation import CELLS
from stmcheck.symbolic.stm import store


def footprint(run: Run) -> list[Term]:
    """The variables that exist before the transaction and that it, or its invariants, look at."""
    guarded = [cell for guard in run.required for cell in guard.cells]
    return [cell for cell in dict.fromkeys([*guarded, *run.touched]) if cell not in run.allocated]


def user_names(evaluator: Evaluator) -> dict[Term, str]:
    return {
        term: name
        for term, name in evaluator.names.items()
        if term.sort.kind is not Kind.CELL or term.op is Op.VARIABLE
    }


def cell_labels(evaluator: Evaluator, cells: Sequence[Term]) -> dict[Term, str]:
    """A name for each cell; where two would share one, the record is named too: `free a`."""
    plain = {cell: store.cell_name(evaluator, cell) for cell in cells}
    counts = Counter(plain.values())
    labels: dict[Term, str] = {}
    for cell, name in plain.items():
        record = next((o.record[0] for o in evaluator.cells.owners(cell) if o.record), None)
        if record is None and cell.op is Op.FIELD:
            record = cell.arguments[0]
        if counts[name] > 1 and record is not None:
            shown = show_term(record, user_names(evaluator))
            name = f"{name} {shown}" if shown.replace("'", "").isidentifier() else name
        while name in labels.values():
            name += "'"
        labels[cell] = name
    return labels


def inputs(evaluator: Evaluator, *whole: Term) -> list[Term]:
    """The variables of terms, or the fields of records where the user has named those."""
    found: dict[Term, None] = {}
    seen, pending = set(), list(reversed(whole))
    while pending:
        term = pending.pop()
        if term not in seen:
            seen.add(term)
            is_named = term in evaluator.names and term.sort.kind is not Kind.CELL
            if term.op is Op.VARIABLE or (
                is_named and not evaluator.layout.holds(term.sort.type) & CELLS
            ):
                found[term] = None
            else:
                pending += reversed(term.arguments)
    return [term for term in found if not relied_on(term)]
