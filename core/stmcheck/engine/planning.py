"""Works out, mostly from syntax alone, what has to be checked for a file."""

from collections.abc import Collection
from dataclasses import replace

from stmcheck.engine.outline import Declaration, Ignore, Outline, Unit
from stmcheck.engine.suspects import may_lose_an_update
from stmcheck.names.scope import Scope
from stmcheck.report import Diagnostic, Severity
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.module import TopLevel
from stmcheck.syntax.source import SourceError
from stmcheck.workers.session import Session


def has_anything_to_check(session: Session, path: str) -> bool:
    """Annotations in reach of the file or of its callers, or code that may lose an update."""
    try:
        scope = session.project.scope(path)
    except SourceError:
        return False
    callers = session.search.callers(scope)
    is_annotated = any(_sees_annotations(session, module) for module in (scope, *callers))
    return is_annotated or bool(may_lose_an_update(session, scope))


def survey(session: Session, path: str, keyed: bool = False) -> Outline:
    try:
        scope = session.project.scope(path)
    except SourceError as error:
        return replace(_unchecked(error.span, "syntax", error.reason), is_readable=False)
    callers = session.search.callers(scope)
    reads = frozenset(
        file
        for module in (scope, *callers)
        for read in (module, *session.search.imports(module))
        for file in (read.module.path, *read.module.headers)
    )
    reads |= _files_of_invariants_nearby(session, path)
    outline = Outline(path, ignores=ignores_in(scope), reads=reads)
    units = [*_units(session, scope, None)]
    for caller, declarations in callers.items():
        units += _units(session, caller, declarations)
    if not units:
        return outline
    roots = session.program(path).roots()
    if keyed:
        from stmcheck.engine.cache.keys import keys_of

        outline = replace(outline, keys=keys_of(session, units))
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


def _sees_annotations(session: Session, scope: Scope) -> bool:
    return any(
        other.module.has_annotations for other in (scope, *session.search.imports(scope))
    ) or session.project.has_invariant_nearby(scope.module.path)


def _files_of_invariants_nearby(session: Session, path: str) -> set[str]:
    """With what they import, which their predicates may call."""
    project, files = session.project, set()
    for file in filter(project.has_constructor_invariant, project.source_files(path)):
        scope = project.scope(file)
        for read in (scope, *session.search.imports(scope)):
            files |= {read.module.path, *read.module.headers}
    return files


def _units(session: Session, scope: Scope, within: Collection[TopLevel] | None) -> list[Unit]:
    """Those of some declarations of a module, or of all of it."""
    if not _sees_annotations(session, scope):
        within = may_lose_an_update(session, scope) if within is None else ()
        if not within:
            return []
    from stmcheck.verdicts.units import units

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
