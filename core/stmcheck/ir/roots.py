"""The declarations of a module that checks start from."""

from stmcheck.ir.program import Root
from stmcheck.names.scope import Scope
from stmcheck.syntax.module import TopLevel
from stmcheck.syntax.synonyms import MATCHER
from stmcheck.typecheck.dependencies import free_names
from stmcheck.typecheck.modules import kept_with
from stmcheck.typecheck.toplevel import ModuleTypes


def module_roots(scope: Scope) -> list[Root]:
    """In source order."""
    types = kept_with(scope, ModuleTypes)
    code = [
        each for each in scope.module.declarations if each.kind in ("value", "class", "instance")
    ]
    steps = _used_by_others(scope, code) if scope.module.exports is None else set()
    roots = []
    for declaration in code:
        for name, method in types.methods(declaration).items():
            roots.append(Root(method.name, name, (method.node.span,), True, False))
        for name in declaration.names if declaration.kind == "value" else ():
            entity = scope.defined_value(name)
            if entity is None or entity.declaration is not declaration or name.endswith(MATCHER):
                continue
            spans = tuple(each.span for each in (entity.signature, declaration) if each)
            roots.append(
                Root(entity.qualified, name, spans, scope.is_exported(entity), name in steps)
            )
    return roots


def _used_by_others(scope: Scope, code: list[TopLevel]) -> set[str]:
    own = {name for each in code if each.kind == "value" for name in each.names}
    prefix = scope.module.name + "."
    used: set[str] = set()
    for declaration in code:
        others = (own & declaration.mentions).difference(declaration.names, used)
        if others:
            free = free_names(scope, declaration.syntax)
            used |= others.intersection(name.removeprefix(prefix) for name in free)
    return used
