"""Completion, and the meaning of a name, inside annotations."""

from collections.abc import Iterator
from dataclasses import replace

from stmcheck.features.complete import vocabulary
from stmcheck.features.complete.answers import Completions, Invariants, Meaning, NameKind
from stmcheck.features.complete.comment import Comment, annotation_at, open_brackets
from stmcheck.features.complete.context import Context, Slot, context_at
from stmcheck.features.complete.entities import (
    describe,
    describe_field,
    entity_named,
    fields_of,
    holds_variables,
    variable_type,
    visible,
)
from stmcheck.names.project import Project
from stmcheck.names.scope import Entity, Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.lexer import is_operator
from stmcheck.syntax.source import SourceError


def invariants(project: Project, path: str) -> Invariants:
    try:
        module = project.module(path)
    except SourceError:
        return Invariants()
    spans = tuple(a.span for a in module.annotations if isinstance(a, ast.InvariantAnnotation))
    is_shared = bool(spans) and module.name != "Main" and len(project.source_files(path)) > 1
    binds_neighbours = bool(spans) and bool(project.source_files(path))
    return Invariants(spans, is_shared, binds_neighbours)


def meaning_at(project: Project, point: Span) -> tuple[Span, Meaning] | None:
    if (comment := _annotation_at(project, point)) is None:
        return None
    if comment.is_at_keyword:
        token = comment.keyword
        meaning = next((k for k in vocabulary.KEYWORDS if k.name == token.text), None)
    else:
        touching = [t for t in comment.tokens if t.start <= comment.cursor <= t.end]
        names = [t for t in touching if t.text[0].isalpha() or t.text[0] == "_"]
        names = names or [t for t in touching if is_operator(t.text)]
        if not names:
            return None
        token, scope = names[-1], project.scope(point.path)
        meaning = _meaning(scope, context_at(scope, comment, token.start), token.text)
    return (comment.span(token.start, token.end), meaning) if meaning else None


def _meaning(scope: Scope, context: Context, name: str) -> Meaning | None:
    words = {
        Slot.SUBJECT: (vocabulary.IN,),
        Slot.CONTRACT: (*vocabulary.CONTRACT_WORDS, vocabulary.TVAR),
        Slot.PREDICATE: (vocabulary.IMPLIES,),
    }.get(context.slot, ())
    words += vocabulary.STATE_WORDS if context.is_about_state else ()
    for field in fields_of(context.record):
        if context.record and field.name == name:
            return describe_field(context.record, field, name)
    if meaning := context.variables.get(name) or next((w for w in words if w.name == name), None):
        return meaning
    is_notation = context.slot is Slot.CONTRACT or (name == "<>" and context.is_about_state)
    if context.slot is Slot.PROSE or (is_notation and not name[0].isupper()):
        return None
    entity = entity_named(scope, name)
    return describe(name, entity) if entity else None


def completions_at(project: Project, point: Span) -> Completions | None:
    if (comment := _annotation_at(project, point)) is None:
        return None
    if comment.is_at_keyword:
        return Completions(comment.word_span, tuple(_openings(comment)))
    scope = project.scope(point.path)
    context = context_at(scope, comment, comment.cursor - len(comment.typed))
    if context.slot is Slot.PROSE or comment.typed[:1].isdigit():
        return None
    items: dict[str, Meaning] = {}
    for item in _candidates(scope, comment, context):
        items.setdefault(item.name, item)
    return Completions(comment.word_span, tuple(items.values()), is_partial=True)


def _annotation_at(project: Project, point: Span) -> Comment | None:
    try:
        return annotation_at(project.module(point.path), point)
    except SourceError:
        return None


def _openings(comment: Comment) -> Iterator[Meaning]:
    yield from vocabulary.KEYWORDS
    if comment.tokens:
        return
    end = "" if comment.is_closed else " -}"
    for form in vocabulary.ANNOTATION_FORMS:
        yield replace(form, template=f"{form.template}{end}")


def _candidates(scope: Scope, comment: Comment, context: Context) -> Iterator[Meaning]:
    slot, typed = context.slot, comment.typed
    qualifier, _, letters = typed.rpartition(".")
    # The libraries have thousands of names, so theirs are offered only once one is begun.
    named = [
        (name, entity)
        for name, entity in visible(scope, qualifier, with_library=bool(typed))
        if not entity.scope.is_library or entity.name.startswith(letters)
    ]
    constructors = [(n, e) for n, e in named if e.kind == "constructor"]
    variables = [(n, e) for n, e in named if variable_type(e)]
    functions = [(n, e) for n, e in named if e.kind != "constructor" and not variable_type(e)]
    match slot:
        case Slot.FIELD:
            yield from _fields_left(comment, context)
            named = []
        case Slot.FUNCTION:
            named = [(n, e) for n, e in functions if e.kind in ("value", "method")]
            if comment.keyword.text != "assume":
                named = [(n, e) for n, e in named if e.scope is scope]
        case Slot.PATTERN:
            named = constructors
        case Slot.STATE_PATTERN:
            start = comment.cursor - len(typed)
            marks = [t.text for t in comment.tokens if t.end <= start and t.text in ("||", "<>")]
            prime = "'" if marks[-1:] == ["<>"] else ""
            yield from (replace(describe(n, e), name=n + prime) for n, e in variables)
            named = []
        case Slot.CONTRACT:
            yield from () if qualifier else vocabulary.CONTRACT_WORDS + vocabulary.CONTRACT_FORMS
            named = constructors
        case Slot.SUBJECT:
            holders = [(n, e) for n, e in constructors if holds_variables(e)]
            if len(comment.tokens) <= bool(typed):
                yield from (_whole_pattern(n, e) for n, e in holders if not e.scope.is_library)
            yield from (describe(n, e) for n, e in (*holders, *variables))
            yield from () if qualifier else (vocabulary.IN, *vocabulary.STATE_WORDS)
        case Slot.PREDICATE:
            yield from () if qualifier else context.variables.values()
            yield from (describe(n, e) for n, e in variables if context.is_about_state)
            yield from vocabulary.STATE_WORDS if context.is_about_state and not qualifier else ()
            named = functions + constructors
    yield from (describe(name, entity) for name, entity in named)


def _fields_left(comment: Comment, context: Context) -> Iterator[Meaning]:
    start = comment.cursor - len(comment.typed)
    before = tuple(token for token in comment.tokens if token.end <= start)
    taken = set()
    brace = open_brackets(before)[-1]
    for token in comment.tokens[brace + 1 :]:
        if token.depth <= before[brace].depth or token.text == "|":
            break
        if token.start != start:
            taken.add(token.text)
    for field in fields_of(context.record):
        if context.record and field.name and field.name not in taken:
            yield describe_field(context.record, field, field.name)


def _whole_pattern(name: str, constructor: Entity) -> Meaning:
    fields = fields_of(constructor)
    if labels := [field.name for field in fields if field.name]:
        pattern = f"{name}{{{', '.join(labels)}}}"
        template = pattern.replace("$", r"\$")
    else:
        numbers = range(1, len(fields) + 1)
        pattern = " ".join((name, *(f"x{n}" for n in numbers)))
        template = " ".join((name, *(f"${{{n}:x{n}}}" for n in numbers)))
    return Meaning(
        f"{pattern} | condition",
        NameKind.FORM,
        prose=f"An invariant on every `{name}`.",
        template=f"{template} | ${{{len(fields) + 1}:condition}}",
    )
