"""`unsafePerformIO`, which is understood where it makes a top-level variable."""

from typing import TYPE_CHECKING

from stmcheck.logic import terms
from stmcheck.logic.terms import TRUE, Term
from stmcheck.symbolic import reify
from stmcheck.symbolic.events import Event, Happening
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.stm.t_transform import Transaction
from stmcheck.symbolic.values import Data, Partial, Primitive, Thunk, Value, ready
from stmcheck.typecheck import types

if TYPE_CHECKING:
    from stmcheck.symbolic.evaluator import Evaluator


def perform(evaluator: "Evaluator", target: Primitive, call: Partial) -> Value:
    name, sort = evaluator.allocating, evaluator.layout.sort(call.result)
    if name is None:
        to = reify.destination("`unsafePerformIO`", target.site)
        reify.hand_over(evaluator, call.arguments[0], None, to)
        return evaluator.unsupported("`unsafePerformIO`", target.site.span, call.result)
    evaluator.allocating = None
    transaction = Transaction(evaluator)
    outcome, _ = evaluator.capture(
        transaction.run_thunk, call.arguments[0], store.new_heap(evaluator)
    )
    if outcome.commits is not TRUE or transaction.touched.keys() - transaction.allocated.keys():
        evaluator.emit(Event(Happening.OPAQUE, types.unqualified(name), target.site.span))
        return terms.variable(f"{types.unqualified(name)}#{name}", sort)
    renamed: dict[Term, Term] = {}

    def rename(thunk: Thunk, shown: str) -> Thunk:
        """The value with a name for each new cell that is the same in every evaluation."""
        value = evaluator.peek(thunk)
        if isinstance(value, Term) and value in transaction.allocated:
            if value not in renamed:
                renamed[value] = terms.variable(f"{shown}#{name}.{len(renamed)}", value.sort)
                content = store.read(evaluator, outcome.state, value, value.sort.type)
                evaluator.cells.top_level[renamed[value]] = content
            return ready(renamed[value])
        if isinstance(value, Data) and not evaluator.layout.is_recursive(value.type):
            labels = value.constructor.labels or (shown,) * len(value.fields)
            fields = tuple(map(rename, value.fields, labels))
            return ready(Data(value.constructor, fields, value.type))
        return thunk

    return evaluator.force(rename(outcome.result, types.unqualified(name)))
