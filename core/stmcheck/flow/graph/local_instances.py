"""The types at which a declaration uses its polymorphic local functions."""

from collections import defaultdict
from itertools import islice, product

from stmcheck.ir import core
from stmcheck.ir.walk import subexpressions
from stmcheck.typecheck.types import UNKNOWN, Type, TypeVariable, substitute
from stmcheck.typecheck.unify import parts

_MOST = 8
_DEEPEST = 4


class LocalInstances:
    """Locals go by name, so two that share one are given each other's types too."""

    def __init__(self, body: core.Expr) -> None:
        self._values: defaultdict[str, dict[Type, None]] = defaultdict(dict)
        generic, uses = defaultdict(list), []
        for part in subexpressions(body):
            if isinstance(part, core.Let):
                for each in part.bindings:
                    generic[each.name].append(each.type_variables)
            elif isinstance(part, core.Local) and part.types:
                uses.append(part)
        for use in uses:
            for variables in generic[use.name]:
                for name, type_ in zip(variables, use.types, strict=False):
                    if type_ != TypeVariable(name):
                        self._values[name][type_] = None

    def of(self, given: tuple[Type, ...], depth: int = 0) -> list[tuple[Type, ...]]:
        """All that some type arguments may come to. Where that is too much, they are unknown."""
        used = (part.name for each in given for part in parts(each))
        names = [name for name in dict.fromkeys(used) if name in self._values]
        if not names:
            return [given]
        choices = list(islice(product(*(self._values[name] for name in names)), _MOST + 1))
        if len(choices) > _MOST or depth >= _DEEPEST:
            choices = [(UNKNOWN,) * len(names)]
        values = (dict(zip(names, choice, strict=True)) for choice in choices)
        inner = (tuple(substitute(each, value) for each in given) for value in values)
        return list(dict.fromkeys(found for each in inner for found in self.of(each, depth + 1)))
