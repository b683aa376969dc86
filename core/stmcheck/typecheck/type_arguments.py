"""Whether `f @T` can be trusted to fix the type variable that GHC would fix."""

import re

from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax import ast
from stmcheck.typecheck import tree
from stmcheck.typecheck.datatypes import find_constructor
from stmcheck.typecheck.environment import Environment
from stmcheck.typecheck.signatures import has_plain_order

# Their functions take a monad that the models of the same names may lack.
_GENERALISED = ("UnliftIO", "Control.Monad.Class.", "Control.Concurrent.Class.")


def takes_type_arguments(environment: Environment, name: str) -> bool:
    scope = environment.scope
    if (local := environment.values.get(name)) is not None:
        signature = local.signature if isinstance(local, tree.Variable) else None
        return signature is not None and has_plain_order(scope, signature)
    if ast.is_constructor_name(name) and (constructor := find_constructor(scope, name)):
        return not constructor.is_gadt_style and not _has_kinds(scope.value(name))
    entity = scope.value(name)
    if not isinstance(entity, Entity):
        return False
    if entity.scope.is_library:
        return entity.scope.prefix in ("Model.Base", "Model.Number") or not _is_generalised(scope)
    if entity.kind == "value":
        node = entity.signature.syntax if entity.signature else None
        return isinstance(node, ast.Signature) and has_plain_order(entity.scope, node.type)
    owner = entity.declaration.syntax if entity.declaration else None
    if not isinstance(owner, ast.Class) or _has_kinds(entity):
        return False
    return all(
        has_plain_order(entity.scope, each.type)
        for each in owner.declarations
        if isinstance(each, ast.Signature) and entity.name in each.names
    )


def _has_kinds(entity: object) -> bool:
    """Whether the head of the type or class around a constructor or method has a kind variable."""
    if not isinstance(entity, Entity) or entity.declaration is None:
        return False
    head = re.split(r"\bwhere\b|=(?!>)", entity.declaration.text, maxsplit=1)[0]
    return re.search(r"(?:::|∷)[^)]*(?<![\w'.])[a-z]", head) is not None


def _is_generalised(scope: Scope) -> bool:
    return any(each.module.startswith(_GENERALISED) for each in scope.module.imports)
