"""The declarations of a module that checks start from."""

from stmcheck.ir.program import Implementation, Root
from stmcheck.names.scope import Scope
from stmcheck.syntax.module import TopLevel
from stmcheck.syntax.synonyms import MATCHER
from stmcheck.typecheck.classes import Class
from stmcheck.typecheck.dependencies import free_names
from stmcheck.typecheck.modules import kept_with
from stmcheck.typecheck.toplevel import MethodBody, ModuleTypes
from stmcheck.typecheck.types import TypeConstructor
from stmcheck.typecheck.unify import is_unknown, parts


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
            roots.append(
                Root(method.name, name, (method.node.span,), True, False, _implemented(method))
            )
        for name in declaration.names if declaration.kind == "value" else ():
            entity = scope.defined_value(name)
            if entity is None or entity.declaration is not declaration or name.endswith(MATCHER):
                continue
            spans = tuple(each.span for each in (entity.signature, declaration) if each)
            roots.append(
                Root(entity.qualified, name, spans, scope.is_exported(entity), name in steps)
            )
    return roots


def _implemented(method: MethodBody) -> Implementation:
    owner = method.owner
    class_, head = (owner, ()) if isinstance(owner, Class) else (owner.class_, owner.head)
    home = class_.entity.scope if class_ else None
    name = f"{home.prefix}.{method.node.name}" if home and not home.is_library else None
    known = (part for type_ in head for part in parts(type_) if not is_unknown(part))
    names = frozenset(part.name for part in known if isinstance(part, TypeConstructor))
    return Implementation(name, home.module.path if home and name else "", names)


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
