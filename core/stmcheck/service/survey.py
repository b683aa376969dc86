"""Works out, mostly from syntax alone, what has to be checked for a file."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from stmcheck.names.scope import Entity, Scope
from stmcheck.report import Diagnostic, Severity
from stmcheck.service.outline import Declaration, Ignore, Outline, Unit
from stmcheck.service.session import Session
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.module import TopLevel
from stmcheck.syntax.source import SourceError

STM_TYPES = ("STM", "TVar", "TMVar", "TQueue", "TBQueue", "TChan", "TSem", "TArray")


def has_annotations_in_reach(session: Session, path: str) -> bool:
    """In the file, in what it imports, or around a caller that may hand it a variable."""
    try:
        scope = session.project.scope(path)
    except SourceError:
        return False
    callers = _callers(scope, _importers(session, scope))
    return any(_sees_annotations(module) for module in (scope, *callers))


def survey(session: Session, path: str) -> Outline:
    try:
        scope = session.project.scope(path)
    except SourceError as error:
        return replace(_unchecked(error.span, "syntax", error.reason), is_readable=False)
    importers = _importers(session, scope)
    reads = frozenset(
        file
        for module in (scope, *importers)
        for read in (module, *module.project_imports())
        for file in (read.module.path, *read.module.headers)
    )
    outline = Outline(path, ignores=ignores_in(scope), reads=reads)
    units = [*_units(session, scope, None)]
    for caller, declarations in _callers(scope, importers).items():
        units += _units(session, caller, declarations)
    if not units:
        return outline
    roots = session.program(path).roots()
    return replace(
        outline,
        units=tuple(units),
        declarations=tuple(Declaration(root.binding, root.name, root.spans) for root in roots),
    )


def failed_survey(path: str, reason: str) -> Outline:
    return _unchecked(Span(path, 1, 1, 1, 1), "unproved", reason)


def _unchecked(span: Span, code: str, reason: str) -> Outline:
    problem = Diagnostic(span, None, Severity.WARNING, code, f"this file was not checked: {reason}")
    return Outline(span.path, reads=frozenset({span.path}), problems=(problem,))


def ignores_in(scope: Scope) -> tuple[Ignore, ...]:
    return tuple(
        Ignore(annotation.span, annotation.target, annotation.reason)
        for annotation in (scope.module.annotations if scope.module.has_annotations else ())
        if isinstance(annotation, ast.IgnoreAnnotation)
    )


def _sees_annotations(scope: Scope) -> bool:
    return any(other.module.has_annotations for other in (scope, *scope.project_imports()))


def _units(session: Session, scope: Scope, within: Sequence[TopLevel] | None) -> list[Unit]:
    """Those of some declarations of a module, or of all of it."""
    if not _sees_annotations(scope):
        return []
    from stmcheck.checker.units import units

    path = scope.module.path
    program = session.program(path)
    bindings = units(program)
    if within is not None:
        wanted = {
            root.binding
            for root in program.roots()
            if scope.module.declaration_at(root.spans[-1]) in within
        }
        bindings = [binding for binding in bindings if binding in wanted]
    return [Unit(path, binding) for binding in bindings]


def _importers(session: Session, scope: Scope) -> list[Scope]:
    """The modules of the project that import this one, if it has anything to hand a variable to."""
    paths = session.project.source_files(scope.module.path)
    if not paths or not any(_receivers(scope)):
        return []
    importers = []
    for path in paths:
        try:
            other = session.project.scope(path)
        except SourceError:
            continue
        if scope in other.project_imports():
            importers.append(other)
    return importers


def _callers(scope: Scope, importers: Sequence[Scope]) -> dict[Scope, list[TopLevel]]:
    """The declarations that may hand this module a variable, directly or through each other."""
    callers: dict[Scope, list[TopLevel]] = {}
    if not importers:
        return callers
    receivers = {module: set(_receivers(module)) for module in importers}
    reached: set[str] = set()
    new = set(_receivers(scope))
    while new:
        reached |= new
        new = set()
        for module in importers:
            found = [d for d in module.module.declarations if not reached.isdisjoint(d.mentions)]
            if found:
                callers[module] = found
                new |= {name for d in found for name in d.names} & receivers[module] - reached
    return callers


def _receivers(scope: Scope) -> Iterator[str]:
    """The functions and methods that may be handed a variable, going by their signatures."""
    for entity in scope.entities():
        if entity.kind == "value":
            if entity.signature is None or _may_hold_variable(entity.signature, scope, set()):
                yield entity.name
        elif entity.kind == "method":
            yield entity.name


def _may_hold_variable(declaration: TopLevel, scope: Scope, seen: set[Entity]) -> bool:
    for name in declaration.mentions:
        if name.endswith(STM_TYPES):
            return True
        entity = scope.type(name) if ast.is_constructor_name(name) else None
        if isinstance(entity, Entity) and not entity.scope.is_library and entity not in seen:
            seen.add(entity)
            if entity.declaration and _may_hold_variable(entity.declaration, entity.scope, seen):
                return True
    return False
