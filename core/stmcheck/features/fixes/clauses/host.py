"""The annotation that is to take a clause: what it could speak of, and how to add to it."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from stmcheck.edits import Edit
from stmcheck.features.fixes.clauses.facets import facets, spelling
from stmcheck.guessing import subjects
from stmcheck.guessing.measures import is_number
from stmcheck.guessing.subject import Subject, Variable
from stmcheck.ir.core import Invariant
from stmcheck.ir.program import Program
from stmcheck.names.scope import Entity, Scope
from stmcheck.span import Span
from stmcheck.symbolic.representation import field_types
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants, mentioned_names, pattern_variables
from stmcheck.typecheck.types import Type

_NAME = re.compile(r"[^\W\d][\w']*")
_TIGHTER_THAN_AND = frozenset(
    {"&&", "==", "/=", "<", "<=", ">", ">=", "+", "-", "*", "++", ":", ".", "div", "mod", "elem"}
)


@dataclass(frozen=True, slots=True)
class Clause:
    text: str  # as an operand of `&&`
    variables: frozenset[str]

    def needs(self, name: str) -> bool:
        return any(each == name or each.endswith(f" {name})") for each in self.variables)


@dataclass(frozen=True, slots=True)
class Host:
    """`bindings` has the edit that brings a name into the pattern, for those that are not there."""

    text: str  # of its file
    subject: Subject
    homes: frozenset[str]  # code that imports none of these files cannot bear on it
    predicate: Span
    is_loose: bool  # it needs brackets before `&&`
    bindings: tuple[tuple[str, Edit], ...]

    def unbound(self, clause: Clause) -> list[str]:
        return [name for name, _ in self.bindings if clause.needs(name)]

    def edits(self, clause: Clause) -> tuple[Edit, ...]:
        """They add no line."""
        found: dict[Span, str] = {}
        for name, edit in self.bindings:
            if clause.needs(name):
                before = found.get(edit.span)
                found[edit.span] = _joined(before, edit.new_text) if before else edit.new_text
        if self.is_loose:
            found[_start(self.predicate)] = "("
        found[_end(self.predicate)] = f"{')' * self.is_loose} && {clause.text}"
        return tuple(Edit(span, text) for span, text in found.items())


def _joined(one: str, other: str) -> str:
    return one + other if other.startswith(",") else f"{one}, {other}"


def _start(span: Span) -> Span:
    return Span(span.path, span.line, span.column, span.line, span.column)


def _end(span: Span) -> Span:
    return Span(span.path, span.end_line, span.end_column, span.end_line, span.end_column)


def host_at(scope: Scope, program: Program, place: Span, touched: Collection[str]) -> Host | None:
    """`touched` has the names in the counterexamples."""
    module = scope.module
    invariant = next((each for each in program.invariants() if each.span == place), None)
    node = next((each for each in module.annotations if each.span == place), None)
    if invariant is None or invariant.trouble or not isinstance(node, ast.InvariantAnnotation):
        return None
    mentioned, homes = mentioned_names(node.predicate), {module.path}
    bindings: dict[str, Edit] = {}
    constructor = None
    positions: tuple[str, ...] = ()
    if node.pattern is not None:
        pattern = node.pattern
        while isinstance(pattern, ast.AsPattern | ast.BangPattern):
            pattern = pattern.pattern
        if not isinstance(pattern, ast.ConstructorPattern | ast.RecordPattern):
            return None
        assert invariant.constructor is not None
        taken = mentioned | set(pattern_variables(node.pattern))
        positions = tuple(_fields(scope, invariant, pattern, taken, bindings))
        named = list(zip(positions, invariant.constructor.fields, strict=True))
        constructor = pattern.name if _NAME.match(pattern.name) else f"({pattern.name})"
        entity = scope.value(pattern.name)
        homes |= {entity.scope.module.path} if isinstance(entity, Entity) else set()
    elif node.function is not None:
        named = _locals(scope, node.function.name, mentioned)
    else:
        own = [root.name for root in subjects.top_level_variables(module, program)]
        entities = {name: scope.value(name) for name in (*sorted(mentioned), *own)}
        named = []
        for name, entity in entities.items():
            if (
                isinstance(entity, Entity)
                and not entity.scope.is_library
                and entity.kind == "value"
            ):
                type_ = program.binding(entity.qualified).type
                if subjects.content_of(type_):
                    named.append((name, type_))
                    homes.add(entity.scope.module.path)
    # To follow a variable costs as much as to check it, so a large one must be known to matter.
    labels = invariant.constructor.labels if invariant.constructor else [n for n, _ in named]
    idle = {name for (name, _), label in zip(named, labels, strict=False) if label not in touched}
    named += [inner for each in named for inner in _inside(scope, program, touched, *each)]
    variables = _variables(scope, program, named, mentioned, idle)
    function = node.function.name if node.function else None
    subject = Subject(variables, (place,), place.line, "", constructor, positions, function)
    is_loose = _is_loose(node.predicate)
    predicate, edits = node.predicate.span, tuple(bindings.items())
    return Host(module.text, subject, frozenset(homes), predicate, is_loose, edits)


def _inside(
    scope: Scope, program: Program, touched: Collection[str], name: str, type_: Type
) -> Iterator[tuple[str, Type]]:
    """The `touched` variables of a record, each named by the expression that gives it."""
    constructors = program.constructors(type_.name) or ()
    for only in constructors if len(constructors) == 1 and name != "_" else ():
        for label, part in zip(only.labels, field_types(only, type_), strict=False):
            is_touched = label in touched or only.is_newtype  # which may show by another name
            if is_touched and subjects.content_of(part) and (selector := spelling(scope, label)):
                yield f"({selector} {name})", part


def _is_loose(predicate: ast.Node) -> bool:
    if not isinstance(predicate, ast.Chain):
        return isinstance(predicate, ast.If | ast.Case | ast.Let | ast.Lambda)
    return _is_loose(predicate.items[-1]) or any(
        isinstance(each, ast.Operator) and each.name not in _TIGHTER_THAN_AND
        for each in predicate.items
    )


def _variables(
    scope: Scope,
    program: Program,
    named: Sequence[tuple[str, Type]],
    mentioned: Collection[str],
    idle: Collection[str],
) -> tuple[Variable, ...]:
    found = []
    for name, type_ in named:
        content = subjects.content_of(type_)
        variable = Variable(name, content or type_, is_plain=content is None)
        is_needed = content is not None and name in mentioned  # to know which states are allowed
        parts = [each.type for each in facets(scope, program, variable.type)]
        is_small = all(not each.arguments or is_number(each.arguments[-1]) for each in parts)
        if name != "_" and (is_needed or (parts and (is_small or name not in idle))):
            found.append(variable)
    ranked = sorted(found, key=lambda each: (each.name not in mentioned, each.is_plain))
    return tuple(each for each in found if each in ranked[: subjects.MOST_VARIABLES])


def _fields(
    scope: Scope,
    invariant: Invariant,
    pattern: ast.ConstructorPattern | ast.RecordPattern,
    taken: Collection[str],
    bindings: dict[str, Edit],
) -> Iterator[str]:
    """A name for each field, or `_` for one that the pattern takes apart."""
    assert invariant.constructor is not None
    count = len(invariant.constructor.fields)
    labels = invariant.constructor.labels or subjects.field_names(scope.module, pattern.name, count)
    if isinstance(pattern, ast.RecordPattern):
        written = {ast.split_name(each.name)[1]: each.pattern for each in pattern.fields}
    else:
        written = dict(zip(labels, pattern.arguments, strict=True))
    for label in labels:
        name, part = label, written.get(label)
        while name in taken:
            name += "'"
        if isinstance(part, ast.VariablePattern | ast.AsPattern):
            yield part.name
        elif not _NAME.fullmatch(label):
            yield "_"
        elif isinstance(part, ast.WildcardPattern):
            bindings[name] = Edit(part.span, name)
            yield name
        elif part or not isinstance(pattern, ast.RecordPattern) or not invariant.constructor.labels:
            yield "_"
        elif pattern.has_wildcard:
            yield label
        else:
            qualifier = pattern.name[: -len(ast.split_name(pattern.name)[1])]
            field = qualifier + label + (f" = {name}" if qualifier or name != label else "")
            end = pattern.span
            brace = Span(
                end.path, end.end_line, end.end_column - 1, end.end_line, end.end_column - 1
            )
            last = _end(pattern.fields[-1].span) if pattern.fields else None
            bindings[name] = Edit(last, f", {field}") if last else Edit(brace, field)
            yield name


def _locals(scope: Scope, function: str, mentioned: Collection[str]) -> list[tuple[str, Type]]:
    """The parameters, and what the blocks that bind the invariant's names bind."""
    entity = scope.defined_value(function)
    if entity is None or entity.declaration is None:
        return []
    syntax, wanted = entity.declaration.syntax, set(mentioned)
    parameters: set[str] = set()
    if isinstance(syntax, ast.Function) and len(syntax.clauses) == 1:
        parameters = {name for p in syntax.clauses[0].patterns for name in pattern_variables(p)}
    beside: set[str] = set()
    for block in (node for node in descendants(syntax) if isinstance(node, ast.Do)):
        binds = (each for each in block.statements if isinstance(each, ast.BindStatement))
        bound = {name for each in binds for name in pattern_variables(each.pattern)}
        if bound & wanted and not beside:
            beside = bound
    named: dict[str, Type] = {}
    for name, type_ in subjects.binders(scope, function, entity.declaration):
        if name in wanted | parameters or (name in beside and subjects.content_of(type_)):
            named.setdefault(name, type_)
    return list(named.items())
