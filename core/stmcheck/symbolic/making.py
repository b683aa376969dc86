"""When code that is out of reach may make a guarded value, or take one apart."""

from stmcheck.symbolic.representation import Holds, Layout
from stmcheck.symbolic.values import Partial
from stmcheck.typecheck import types

# They look at how a value is laid out, which no other function without an instance can.
_COERCIONS = frozenset(
    {"coerce", "unsafeCoerce", "unsafeCoerce#", "coerceWith", "coerced", "#.", ".#"}
)

COERCE, IDENTITY = "Model.Coerce.coerce", "Model.Base.id"


def is_coercion(name: str) -> bool:
    return types.unqualified(name) in _COERCIONS


def may_construct(layout: Layout, name: str, call: Partial) -> bool:
    """Whether its result may be a guarded value that it was not given."""
    if is_coercion(name):
        ends = (*call.parameters, call.result)
        return len(set(ends)) > 1 and any(map(layout.guarded_in, ends))
    result = call.result.arguments[-1] if layout.is_action(call.result) else call.result
    if any(map(layout.program.derives_a_foreign_class, layout.guarded_in(result))):
        return True
    may_have_one = Holds.GUARDED | Holds.UNKNOWN | Holds.CODE
    return any(c.name in layout.invariants for c in layout.constructors(call.result)) and not any(
        layout.holds(type_) & may_have_one or isinstance(type_, types.TypeVariable)
        for type_ in call.parameters
    )
