"""When a caller may rely on what a proved contract promises.

Note [Lemmas]
A promise is only ever made under the conditions of its proof, and `contract_wrapper.at_call` is the
one place that makes one. The precondition is the premise of the promise. The invariants are no
condition, because the proof that counts is made without them: a call may stand in the middle of a
transaction. What is left is the types, which the proof took to be ideal.
"""

from collections.abc import Mapping

from stmcheck.symbolic.representation import Layout
from stmcheck.typecheck import types
from stmcheck.typecheck.modules import BASE, COMPARING
from stmcheck.typecheck.types import Type, TypeVariable
from stmcheck.typecheck.unify import parts

_NUMERIC = (BASE + "Num", BASE + "Enum")  # the others are below these


def holds_at(layout: Layout, function: str, type_: Type, values: Mapping[str, Type]) -> bool:
    """A contract is proved for a lawful `Eq` and `Ord`, and for a `Num` that is the integers."""
    program = layout.program
    unusual = {
        name: value
        for name, value in values.items()
        if not isinstance(value, TypeVariable) and value not in (types.INT, types.INTEGER)
    }
    if not unusual:
        return True
    for constraint in (each for implied in program.constraints(function) for each in implied):
        for argument in constraint.arguments:
            used = [unusual[part.name] for part in parts(argument) if part.name in unusual]
            if constraint.name in COMPARING:
                is_ideal = all(program.is_structural(constraint.name, each) for each in used)
            else:  # the instance for `[a]` may ask anything of `a`
                is_ideal = not used or not (constraint.name in _NUMERIC or argument.arguments)
            if not is_ideal:
                return False
    return not layout.carries_instances(type_)
