"""`unsafePerformIO`, which is understood where it makes a top-level variable."""

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

from stmcheck.ir.core import Local
from stmcheck.ir.walk import subexpressions
from stmcheck.logic import terms
from stmcheck.logic.terms import TRUE, Term
from stmcheck.symbolic import reify
from stmcheck.symbolic.events import Event, Happening
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.stm.t_transform import Transaction
from stmcheck.symbolic.values import (
    Action,
    Choice,
    Closure,
    Data,
    Definition,
    Named,
    Partial,
    Primitive,
    Thunk,
    Value,
    Watch,
    ready,
)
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
    renamed: dict[Term, Term] = {}
    contents: dict[Term, Thunk] = {}
    rest: list[Thunk] = []

    def rename(thunk: Thunk, shown: str) -> Thunk:
        """The value with a name for each new cell that is the same in every evaluation."""
        value = evaluator.peek(thunk)
        if isinstance(value, Term) and value in transaction.allocated:
            if value not in renamed:
                renamed[value] = terms.variable(f"{shown}#{name}.{len(renamed)}", value.sort)
                content = store.read(evaluator, outcome.state, value, value.sort.type)
                contents[renamed[value]] = content
            return ready(renamed[value])
        if isinstance(value, Data) and not evaluator.layout.is_recursive(value.type):
            labels = value.constructor.labels or (shown,) * len(value.fields)
            fields = tuple(map(rename, value.fields, labels))
            return ready(Data(value.constructor, fields, value.type))
        rest.append(thunk)
        return thunk

    if outcome.commits is TRUE and transaction.touched.keys() <= transaction.allocated.keys():
        result = rename(outcome.result, types.unqualified(name))
        if not any(_may_lead_to(evaluator, each, renamed) for each in (*rest, *contents.values())):
            evaluator.cells.top_level.update(contents)
            return evaluator.force(result)
    evaluator.emit(Event(Happening.OPAQUE, types.unqualified(name), target.site.span))
    return terms.variable(f"{types.unqualified(name)}#{name}", sort)


def _may_lead_to(evaluator: "Evaluator", value: Thunk, cells: Collection[Term]) -> bool:
    """Whether it is a second way in to a new variable, by what it holds or closes over."""
    seen, pending = {value}, [value]
    for thunk in pending:
        match found := evaluator.peek(thunk):
            case Term():
                if not set(terms.subterms(found)).isdisjoint(cells):
                    return True
                inner: Iterable[object] = ()
            case Data():
                inner = found.fields if evaluator.layout.holds(found.type) else ()
            case Choice():
                inner = (ready(found.then), ready(found.otherwise))
            case Action(Partial(Named(definition), arguments=given)) | Partial(
                Named(definition), arguments=given
            ):
                inner = (*given, *definition.scope.locals.values())
            case Action(Partial(arguments=given)) | Partial(arguments=given):
                inner = given
            case Closure(code, scope) | Watch(code, scope):
                names = (each.name for each in subexpressions(code) if isinstance(each, Local))
                inner = [scope.locals[name] for name in names if name in scope.locals]
            case _:
                inner = ()
        for each in inner:
            new = each.scope.locals.values() if isinstance(each, Definition) else [each]
            pending += [t for t in new if isinstance(t, Thunk) and t not in seen]
            seen.update(t for t in new if isinstance(t, Thunk))
    return False
