"""Finds the groups of variables that an invariant could be about."""

import re
from collections.abc import Iterator, Sequence

from stmcheck.guessing.measures import is_measurable, is_number
from stmcheck.guessing.subject import Subject, Variable
from stmcheck.ir.program import Program, Root
from stmcheck.names.scope import Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.module import Module, TopLevel
from stmcheck.syntax.walk import descendants, mentioned_names
from stmcheck.typecheck import types
from stmcheck.typecheck.toplevel import ModuleTypes
from stmcheck.typecheck.types import Type

MOST_VARIABLES = 10

_CREATES = re.compile(r"(?:.*\.)?new(?:Empty)?T(?:M?Var|B?Queue|Chan)(?:IO)?")
_NEEDED = ("all", "elem", "length", "not", "null", "old", "seq", "sum")  # by the annotations
_NAME = re.compile(r"[^\W\d][\w']*")


def subjects(scope: Scope, program: Program, at: Span | None = None) -> list[Subject]:
    """All of a module's, or those that are declared on the lines of `at`."""

    def is_wanted(spans: Sequence[Span]) -> bool:
        return at is None or any(s.line <= at.end_line and at.line <= s.end_line for s in spans)

    records = list(_records(scope, program))
    constructors = {record.constructor for record in records}
    found = [*records, *_top_level(scope.module, program)]
    for root in program.roots():
        declaration = scope.module.declaration_at(root.spans[-1])
        # What a function puts in a record is left to the record's invariants.
        if declaration and is_wanted(root.spans) and constructors.isdisjoint(declaration.mentions):
            found += _locals(scope, root, declaration)
    return [subject for subject in found if is_wanted(subject.spans)]


def content_of(type_: Type) -> Type | None:
    """What a variable of this type stands for in an annotation; None if it is no variable."""
    if type_.name == types.TBQUEUE and type_.arguments:
        return types.list_of(type_.arguments[0])
    return types.cell_content(type_)


def _variable(name: str, type_: Type) -> Variable | None:
    content = content_of(type_)
    if not _NAME.fullmatch(name):
        return None
    if content is not None:
        return Variable(name, content) if is_measurable(content) else None
    return Variable(name, type_, is_plain=True) if is_number(type_) else None


def _variables(named: Sequence[tuple[str, Type]]) -> tuple[Variable, ...]:
    found = [variable for name, type_ in named if (variable := _variable(name, type_))]
    kept = sorted(found, key=lambda variable: variable.is_plain)[:MOST_VARIABLES]
    return tuple(variable for variable in found if variable in kept)


def _changing(variables: Sequence[Variable]) -> int:
    return sum(not variable.is_plain for variable in variables)


def _line(module: Module, number: int) -> str:
    return module.source_text(Span(module.path, number, 1, number + 1, 1))


def _margin(module: Module, span: Span) -> str:
    return "> " if _line(module, span.line).startswith(">") else ""


def _below(module: Module, span: Span) -> int:
    """The line after a declaration, its pragmas, and any comment that starts beside it."""
    last = span.end_line
    for comment in module.comments:
        is_pragma = comment.line == last + 1 and module.source_text(comment).startswith("{-#")
        if comment.line == last or is_pragma:
            last = comment.end_line
    return last + 1


def field_names(module: Module, constructor: str, count: int) -> tuple[str, ...]:
    """For fields with no labels, what the module's own patterns call them."""
    names: dict[int, str] = {}
    for declaration in module.declarations:
        for node in descendants(declaration.syntax) if constructor in declaration.mentions else ():
            if isinstance(node, ast.ConstructorPattern) and node.name == constructor:
                for position, field in enumerate(node.arguments):
                    name = field.name if isinstance(field, ast.VariablePattern) else "_"
                    if not (name.startswith("_") or name in (*_NEEDED, *names.values())):
                        names.setdefault(position, name)
    return tuple(names.get(position, f"field{position + 1}") for position in range(count))


def _records(scope: Scope, program: Program) -> Iterator[Subject]:
    module = scope.module
    for entity in scope.entities():
        if entity.namespace != "type" or entity.declaration is None:
            continue
        span = entity.declaration.span
        for constructor in program.constructors(entity.qualified) or ():
            name = types.unqualified(constructor.name)
            if not any(content_of(field) for field in constructor.fields):
                continue
            labels = constructor.labels or field_names(module, name, len(constructor.fields))
            variables = _variables(list(zip(labels, constructor.fields, strict=True)))
            if _changing(variables):
                yield Subject(
                    variables,
                    (span,),
                    _below(module, span),
                    _margin(module, span),
                    constructor=name if _NAME.fullmatch(name) else f"({name})",
                    positions=() if constructor.labels else labels,
                )


def _creates(names: frozenset[str]) -> bool:
    return any(map(_CREATES.fullmatch, names))


def top_level_variables(module: Module, program: Program) -> list[Root]:
    return [
        root
        for root in program.roots()
        if (declaration := module.declaration_at(root.spans[-1]))
        and _creates(declaration.mentions)
        and any(name.endswith("unsafePerformIO") for name in declaration.mentions)
    ]


def _top_level(module: Module, program: Program) -> Iterator[Subject]:
    roots = top_level_variables(module, program)
    named = [(root.name, program.binding(root.binding).type) for root in roots]
    variables = tuple(each for each in _variables(named) if not each.is_plain)
    names = {each.name for each in variables}
    if spans := tuple(span for root in roots if root.name in names for span in root.spans):
        yield Subject(variables, spans, _below(module, max(spans)), _margin(module, max(spans)))


def _locals(scope: Scope, root: Root, declaration: TopLevel) -> Iterator[Subject]:
    syntax = declaration.syntax
    if not isinstance(syntax, ast.Function) or not _NAME.fullmatch(root.name):
        return
    created = {
        node.pattern.name
        for node in descendants(syntax)
        if isinstance(node, ast.BindStatement)
        and isinstance(node.pattern, ast.VariablePattern)
        and _creates(mentioned_names(node))
    }
    if len(created) < 2:
        return
    parameters = {p.name for p in syntax.clauses[0].patterns if isinstance(p, ast.VariablePattern)}
    named: dict[str, Type] = {}
    for name, type_ in binders(scope, root.name, declaration):
        if name in created or (name in parameters and is_number(type_)):
            named.setdefault(name, type_)
    variables = _variables(list(named.items()))
    if _changing(variables) >= 2:
        first = min(root.spans)
        margin = _margin(scope.module, first)
        yield Subject(variables, root.spans, first.line, margin, function=root.name)


def binders(scope: Scope, function: str, declaration: TopLevel) -> list[tuple[str, Type]]:
    """The names that a function binds, outermost first."""
    module_types = ModuleTypes(scope)  # the module's own keeps no binders of this function
    module_types.watched = frozenset({function})
    inference = module_types.infer(declaration)
    module_types.settle()
    found = sorted((binder for _, binder in inference.binders), key=lambda binder: binder.depth)
    return [(each.variable.name, module_types.solver.final(each.variable.type)) for each in found]
