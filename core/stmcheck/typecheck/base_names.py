"""The functions of base that an annotation may use although its module does not import them."""

from stmcheck.names.project import library_scope
from stmcheck.names.scope import Entity, Scope, Unresolved
from stmcheck.syntax import ast
from stmcheck.typecheck.dependencies import free_names

_HOMES = ("Prelude", "Data.Maybe", "Data.Either", "Data.List", "Data.Foldable")


def is_used_unseen(scope: Scope, entity: Unresolved) -> bool:
    """Whether the module's code uses the name, which an import with no source or model may have."""
    name = entity.name
    return bool(entity.out_of_reach or entity.unmodelled) and any(
        ast.is_constructor_name(name) or name in free_names(scope, each.syntax)
        for each in scope.module.declarations
        if name in each.mentions
    )


def is_imported_unseen(scope: Scope, entity: Unresolved) -> bool:
    """Whether the module's code shows that an import with no source or no model has the name."""
    listed = {item.name for each in scope.module.imports for item in each.items or ()}
    if entity.out_of_reach and ast.split_name(entity.name)[1] in listed:
        return True
    return is_used_unseen(scope, entity)


def from_base(scope: Scope, name: str) -> tuple[str, Entity] | None:
    """The module that exports it, and the function. An import for a comment would be unused."""
    seen = scope.value(name)
    if isinstance(seen, Entity) or seen.candidates or ast.is_constructor_name(name):
        return None
    for home in _HOMES:
        library = library_scope(home)
        if library and isinstance(found := library.value(name), Entity):
            is_qualified = bool(ast.split_name(name)[0])
            return None if is_qualified or is_imported_unseen(scope, seen) else (home, found)
    return None
