"""Notices what keeps a file from being checked in full, other than its own annotations."""

from collections.abc import Iterator, Mapping

from stmcheck.engine.index.project_index import IndexedModule, ProjectIndex
from stmcheck.flow.graph.guarded import Guarded
from stmcheck.report import Diagnostic, Note, Severity
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.typecheck.types import unqualified

_Unread = tuple[tuple[Span, str], ...]


def missing_imports(module: IndexedModule) -> Iterator[Diagnostic]:
    for each in module.missing:
        message = (
            f"the module `{each.module}` belongs to the project, but its source cannot be found "
            "or read, so its annotations and transactions are not checked\n"
            "If a build step generates it, add its folder to `source-folders` in stmcheck.toml."
        )
        yield Diagnostic(each.span, None, Severity.WARNING, "syntax", message)


def faulty_annotations(
    module: IndexedModule, others: Mapping[IndexedModule, Guarded]
) -> Iterator[Diagnostic]:
    """Those of other modules that may have bound this one, each at the import that leads there."""
    for other, guarded in others.items():
        for fault in guarded.faults:
            about = [other] if other in module.reach else _homes(other, fault.mentions)
            ways = [
                (found not in about, import_.span)
                for import_, found in module.imports.items()
                if found and not found.reach.isdisjoint(about)
            ]
            if ways or module in about:
                message = (
                    f"an annotation in `{other.index.name}` has an error, "
                    f"so this module is not checked against it: {fault.message}"
                )
                span = min(ways)[1] if ways else Span(module.path, 1, 1, 1, 1)
                note = Note(fault.span, "the error is here")
                yield Diagnostic(span, None, Severity.ERROR, "annotation", message, (note,))


def _homes(annotated: IndexedModule, names: frozenset[str]) -> list[IndexedModule]:
    """The modules that declare a constructor or a field that an annotation mentions."""
    return [
        each
        for each in annotated.reach
        if any(p.kind == "data" and not names.isdisjoint(p.children) for p in each.index.pieces)
    ]


def quoted_code(
    module: IndexedModule, annotated: Mapping[IndexedModule, Guarded]
) -> Iterator[Diagnostic]:
    """The splices that may generate code on a guarded value or variable."""
    splices = [piece for piece in module.index.pieces if piece.quotes_code]
    if not splices:
        return
    reach = {each.path for each in module.reach}
    names = set[str]()
    for guarded in annotated.values():
        for record in (each for each in guarded.records if each.home in reach):
            names.update(record.labels, [unqualified(record.constructor)])
        names.update(unqualified(each.binding) for each in guarded.top_level if each.home in reach)
    for piece in splices:
        if used := names & piece.mentions:
            message = (
                f"this splice mentions `{min(used)}`, and the code that it makes is not checked\n"
                "Move what touches it into an ordinary function, and call that from the splice."
            )
            span = Span(module.path, piece.lines[0], 1, piece.lines[0], 2)
            yield Diagnostic(span, None, Severity.WARNING, "syntax", message)


def unread_code(index: ProjectIndex, module: IndexedModule) -> Iterator[tuple[Span, str]]:
    """Its syntax errors, and those of the project files around it."""
    database, project = index.database, index.project

    def parse() -> _Unread:
        index.tick()
        parsed = project.module(module.path)
        slot = "unbroken", module.path
        before = database.get(slot, b"", None, frozenset[bytes])  # so an edit parses one piece
        pairs = list(zip(module.index.pieces, parsed.declarations, strict=False))
        broken = {p: each for p, each in pairs if p.digest not in before and each.is_broken}
        unbroken = frozenset(piece.digest for piece, _ in pairs if piece not in broken)
        database.keep(slot, b"", unbroken, on_disk=False)
        faults = [*parsed.faults, *(each.syntax for each in broken.values())]
        return tuple((f.span, f.reason) for f in faults if isinstance(f, ast.Unsupported))

    for span, reason in database.get(("unread", module.path), module.index.digest, _Unread, parse):
        yield span, f"this could not be read: {reason}"
    for fault in project.faults(module.path):
        yield Span(module.path, 1, 1, 1, 1), fault
