"""The fixes that only write annotations: a precondition, an `ignore`, a corrected word."""

import re
from collections.abc import Iterator, Sequence

from stmcheck.edits import Edit, Fix, FixKind
from stmcheck.features.fixes.conditions import Condition
from stmcheck.features.fixes.indentation import CannotMoveError, Text
from stmcheck.report import Diagnostic
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.module import Module, TopLevel
from stmcheck.syntax.walk import descendants

PLACEHOLDER = "TODO: say why this is safe"


def ignore(module: Module, text: Text, place: Span) -> Fix | None:
    """On a line of its own, above the smallest statement or declaration that allows that."""
    declaration = module.declaration_at(place)
    if declaration is None:
        return None
    starts = [_start_with_signature(module, declaration)]
    for node in descendants(declaration.syntax):
        parts = node.statements if isinstance(node, ast.Do) else ()
        parts += getattr(node, "where", ()) or getattr(node, "declarations", ())
        starts += [part.span for part in parts if part.span.contains(place)]
    offsets = [offset for offset in map(text.start, starts) if text.starts_line(offset)]
    if not offsets:
        return None
    edit = text.line_above(max(offsets), f"{{- STM ignore {PLACEHOLDER} -}}")
    return Fix("Ignore this finding, with a reason", (edit,), (place,), FixKind.IGNORE)


def respell(module: Module, text: Text, diagnostic: Diagnostic) -> Fix | None:
    """Takes up the suggestion that the diagnostic of an annotation makes."""
    span = diagnostic.span
    for problem in module.annotations:
        if isinstance(problem, ast.AnnotationProblem) and problem.span == span:
            if problem.replacement is None:
                return None
            return _respelt(problem.replacement, [span], span)
    if (found := diagnostic.respelling) is None:
        return None
    word = re.compile(rf"(?<![\w']){re.escape(found.written)}(?![\w'])")
    annotation = next((each.span for each in module.annotations if each.span.contains(span)), span)
    matches = word.finditer(text.code, text.start(annotation), text.end(annotation))
    places = [text.span(*match.span()) for match in matches]
    return _respelt(found.meant, places, span) if places else None


def _respelt(word: str, places: Sequence[Span], finding: Span) -> Fix:
    edits = tuple(Edit(place, word) for place in places)
    return Fix(f"Change to `{word}`", edits, (finding,), FixKind.SPELLING, is_preferred=True)


def parameters(declaration: TopLevel) -> list[str | None]:
    """The name of each, where some equation gives it one."""
    if not isinstance(function := declaration.syntax, ast.Function):
        return []
    columns = zip(*(clause.patterns for clause in function.clauses), strict=True)
    return [next(filter(None, map(_variable, column)), None) for column in columns]


def _variable(pattern: ast.Pattern) -> str | None:
    if isinstance(pattern, ast.BangPattern | ast.TypedPattern):
        return _variable(pattern.pattern)
    return pattern.name if isinstance(pattern, ast.VariablePattern | ast.AsPattern) else None


def precondition(
    module: Module, text: Text, declaration: TopLevel, conditions: Sequence[Condition]
) -> list[Edit]:
    """A new contract, or more in the one that there is. Raises `CannotMoveError`."""
    name, names = declaration.names[0], parameters(declaration)
    # A condition belongs to the last parameter that it mentions.
    placed: dict[int, list[Condition]] = {}
    for condition in conditions:
        placed.setdefault(max(map(names.index, condition.names)), []).append(condition)
    for annotation in module.annotations:
        if isinstance(annotation, ast.ContractAnnotation) and annotation.function.name == name:
            return list(_extend(annotation, names, placed, text))
    parts = []
    for index, own in enumerate(names):
        is_needed = any(own in c.names for i, some in placed.items() if i > index for c in some)
        contract = (
            f"{{{own} | {' && '.join(map(str, placed[index]))}}}" if index in placed else "Ok"
        )
        parts.append(f"{own}:{contract}" if is_needed else contract)
    start = text.start(_start_with_signature(module, declaration))
    if not text.starts_line(start):
        raise CannotMoveError
    written = name if re.match(r"\w", name) else f"({name})"
    return [
        text.line_above(start, f"{{- STM contract {written} :: {' -> '.join(parts)} -> Any -}}")
    ]


def _extend(
    annotation: ast.ContractAnnotation,
    names: Sequence[str | None],
    placed: dict[int, list[Condition]],
    text: Text,
) -> Iterator[Edit]:
    arrows, contract = [], annotation.contract
    while isinstance(contract, ast.FunctionContract):
        arrows.append(contract)
        contract = contract.result
    if annotation.is_assumed or max(placed) >= len(arrows):
        raise CannotMoveError
    labels = {name: arrow.name for name, arrow in zip(names, arrows, strict=False) if arrow.name}
    for index, conditions in placed.items():
        argument, parameter = arrows[index].argument, names[index]
        match argument:
            case ast.PredicateContract(_, ast.VariablePattern(_, own), _):
                pass
            case ast.OkContract() | ast.AnyContract() if parameter:
                own = parameter
            case _:
                raise CannotMoveError
        renamed = {**labels, parameter: own}
        if any(name not in renamed for condition in conditions for name in condition.names):
            raise CannotMoveError
        added = " && ".join(c.template.format(*(renamed[n] for n in c.names)) for c in conditions)
        if isinstance(argument, ast.PredicateContract):
            old = text.code[text.start(argument.span) : text.end(argument.span) - 1]
            old = old.partition("|")[2].strip()
            is_loose = re.search(r"\|\||==>|\$|\\|::|--|\b(?:if|case|let)\b", old)
            added = f"({old}) && {added}" if is_loose else f"{old} && {added}"
        yield Edit(argument.span, f"{{{own} | {added}}}")


def _start_with_signature(module: Module, declaration: TopLevel) -> Span:
    index = module.declarations.index(declaration)
    above = module.declarations[index - 1] if index else None
    if above and above.kind == "signature" and above.names == declaration.names:
        return above.span
    return declaration.span
