"""Finds the import through which everyday names are out of reach, and says so once."""

from collections.abc import Sequence

from stmcheck.codes import UNPROVED
from stmcheck.engine.cache.digests import digest_of
from stmcheck.engine.index.project_index import IndexedModule, ProjectIndex
from stmcheck.engine.outline import BlindImport
from stmcheck.names.scope import Scope, Unresolved
from stmcheck.report import Check, Diagnostic, Note, Severity, Verdict
from stmcheck.span import Span
from stmcheck.syntax.walk import mentioned_names

# No verdict depends on this list, only where an `unknown` is explained.
_EVERYDAY = [
    "$",
    ".",
    "<$>",
    ">>=",
    "when",
    "unless",
    "pure",
    "return",
    "+",
    "-",
    "==",
    ">=",
    "<=",
    "<",
    ">",
    "&&",
    "Int",
    "Bool",
    "atomically",
    "STM",
    "TVar",
    "newTVar",
    "newTVarIO",
    "readTVar",
    "writeTVar",
    "modifyTVar",
    "modifyTVar'",
]
_NAMES_SHOWN = 4

_Suppliers = tuple[tuple[str, tuple[str, ...]], ...]


def blind_import(index: ProjectIndex, module: IndexedModule) -> BlindImport | None:
    names = [name for name in _EVERYDAY if name in module.mentions]

    def resolve() -> _Suppliers:
        index.tick()
        scope = index.project.scope(module.path)
        found = ((n, scope.type(n) if n[0].isupper() else scope.value(n)) for n in names)
        return tuple(
            (name, each.out_of_reach)
            for name, each in found
            if isinstance(each, Unresolved) and each.out_of_reach and _is_used(scope, name)
        )

    key = digest_of(sorted((m.path, m.index.digest, m.models) for m in module.reach))
    suppliers = dict(index.database.get(("blind", module.path), key, _Suppliers, resolve))
    if not suppliers:
        return None
    modules = sorted({each for group in suppliers.values() for each in group})
    ways = [
        (import_.module not in modules, import_.span)
        for import_, found in module.imports.items()
        if import_.module in modules
        or any(i.module in modules for each in (found.reach if found else ()) for i in each.imports)
    ]
    users = [piece for piece in module.index.pieces if not piece.mentions.isdisjoint(suppliers)]
    is_everywhere = any(piece.kind == "data" or not piece.names for piece in users)
    return BlindImport(
        min(ways)[1] if ways else Span(module.path, 1, 1, 1, 1),
        tuple(modules),
        tuple(suppliers),
        frozenset(n for p in (module.index.pieces if is_everywhere else users) for n in p.lines),
    )


def _is_used(scope: Scope, name: str) -> bool:
    """With no qualifier."""
    users = (each.syntax for each in scope.module.declarations if name in each.mentions)
    return any(name in mentioned_names(each) for each in users)


def blocks(blind: BlindImport, check: Check) -> bool:
    return (
        check.verdict is Verdict.UNKNOWN
        and check.span.path == blind.span.path
        and check.span.line in blind.lines
    )


def notice(blind: BlindImport, checks: Sequence[Check]) -> Diagnostic:
    """Stands for the diagnostics of those checks."""
    names = ", ".join(f"`{name}`" for name in blind.names[:_NAMES_SHOWN])
    names += " and more" if len(blind.names) > _NAMES_SHOWN else ""
    source = " or ".join(f"`{name}`" for name in blind.modules)
    count = "1 check is" if len(checks) == 1 else f"{len(checks)} checks are"
    message = (
        f"{count} unknown, because {names} may come from {source}, "
        "which has no model and no source in the project\n"
        "Import these names from base and stm, "
        "or add the folder of that source to `source-folders` in stmcheck.toml."
    )
    notes = tuple(Note(check.span, f"this {check.kind} is unknown") for check in checks)
    return Diagnostic(blind.span, None, Severity.WARNING, UNPROVED, message, notes)
