"""Writes a run of transactions as one, keeping comments, indentation and line ends."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from stmcheck.fixes.edit import Edit
from stmcheck.fixes.layout import (
    BLOCK_OPENED_ON_THE_LINE,
    LINE_END,
    CannotMoveError,
    Line,
    Text,
    as_block,
    as_statement,
    indented,
)
from stmcheck.fixes.merge_candidates import Run, Step
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants, mentioned_names, pattern_variables


@dataclass(frozen=True, slots=True)
class Merge:
    """A merge that has yet to be verified."""

    edit: Edit
    words: tuple[Span, ...]  # each `atomically` that it replaces
    merged_word: Span  # the one that is left, in the edited text


def rewrite(run: Run, text: Text) -> Merge | None:
    try:
        return _rewrite(run, text)
    except CannotMoveError:
        return None


def _rewrite(run: Run, text: Text) -> Merge:
    first, last = run.steps[0], run.steps[-1]
    span = replace(first.span, end_line=last.span.end_line, end_column=last.span.end_column)
    text.require_plain_code(span)
    leads = [_lead(step, text) for step in run.steps]
    returned = _results_to_return(run)
    result = returned[0] if len(returned) == 1 else f"({', '.join(returned)})"
    if returned:
        lead = f"{result} <- "
    else:
        lead, leads[-1] = leads[-1], ""

    body: list[Line] = []
    for index, step in enumerate(run.steps):
        if index:
            _add_comments(body, text, text.end(run.steps[index - 1].span), text.start(step.span))
        if leads[index] and not (step.pattern and _cannot_fail(step.pattern)):
            raise CannotMoveError  # STM has no `fail`
        later = [node for other in run.steps[index + 1 :] for node in other.action]
        may_splice = not leads[index] and not _would_capture(step, later, returned)
        body += _action(step, text, leads[index], may_splice)
    if returned:
        body.append(Line(0, f"return {result}"))

    opening = "$ do"
    if _needs_brackets(text, text.end(span)):
        opening = "(do"
        body[-1] = Line(body[-1].indent, body[-1].text + ")")
    heading = f"{lead}{first.word.name} {opening}"
    column = span.column + len(lead)
    return Merge(
        Edit(span, text.render(text.start(span), heading, indented(body))),
        tuple(step.word.span for step in run.steps),
        Span(span.path, span.line, column, span.line, column + len(first.word.name)),
    )


def _lead(step: Step, text: Text) -> str:
    """`pattern <- `, or nothing."""
    lead = text.code[text.start(step.span) : text.start(step.word.span)].rstrip()
    if LINE_END.search(lead) or (lead and not lead.endswith(("<-", "←"))):
        raise CannotMoveError
    return lead and lead + " "


def _action(step: Step, text: Text, lead: str, may_splice: bool) -> list[Line]:
    """What the step runs, as statements in column zero."""
    lines: list[Line] = []

    def past_comments(offset: int) -> int:
        code = text.skip_blanks(offset)
        comments: list[Line] = []
        _add_comments(comments, text, offset, code)
        lines.extend(comments)
        return code

    start, end = past_comments(text.end(step.word.span)), text.end(step.span)
    if step.dollar:
        start = past_comments(text.end(step.dollar))
    elif text.code[start] == "(" and text.code[end - 1] == ")":
        inside = text.code[start + 1 : end - 1].rstrip()
        if "--" not in LINE_END.split(inside)[-1]:  # or a comment could swallow what follows
            start, end = past_comments(start + 1), start + 1 + len(inside)
    match step.action:
        case (ast.Do(_, statements),) if may_splice and text.code.startswith("do", start):
            if text.skip_blanks(start + len("do")) == text.start(statements[0].span):
                start = past_comments(start + len("do"))
                return lines + as_block(text.lines(start, end))
    return lines + as_statement(lead, text.lines(start, end))


def _add_comments(lines: list[Line], text: Text, offset: int, end: int) -> None:
    """Carry over the comments and blank lines from between two pieces of code."""
    line_ends = 0
    while offset < end:
        if line_end := LINE_END.match(text.code, offset):
            line_ends += 1
            if line_ends > 1 and lines:
                lines.append(Line(0, ""))
            offset = line_end.end()
        elif (comment_end := text.comment_end(offset)) is not None:
            first, *rest = as_block(text.lines(offset, comment_end))
            if lines and not line_ends:
                first = Line(lines[-1].indent, f"{lines.pop().text}  {first.text}")
            lines += [first, *rest]
            offset, line_ends = comment_end, 0
        elif text.code[offset].isspace() or text.code[offset] == ";":
            offset += 1
        else:
            raise CannotMoveError


def _needs_brackets(text: Text, end: int) -> bool:
    """Whether what follows would otherwise be read as part of the new block."""
    code = text.skip_blanks(end)
    rest = text.rest_of_line(end)
    if code < end + len(rest) and BLOCK_OPENED_ON_THE_LINE.search(rest):
        raise CannotMoveError  # that block would start in another column
    return text.code.startswith((";", "}"), code)


def _results_to_return(run: Run) -> list[str]:
    """The results that are used afterwards, unless the last step binds them all."""
    bound = [pattern_variables(step.pattern) if step.pattern else () for step in run.steps]
    names = dict.fromkeys(name for names in bound for name in names)
    used = _used(names, run.following)
    return [] if set(used) <= set(bound[-1]) else used


def _would_capture(step: Step, later: Sequence[ast.Node], returned: Sequence[str]) -> bool:
    """Whether later code would see a name that the step's own `do` block binds."""
    block = step.action[0]
    if not isinstance(block, ast.Do) or not (later or returned):
        return False
    binders: list[ast.Node] = []
    for statement in block.statements:
        if isinstance(statement, ast.BindStatement):
            binders.append(statement.pattern)
        elif isinstance(statement, ast.LetStatement):
            binders += [
                d.pattern if isinstance(d, ast.PatternBinding) else d
                for d in statement.declarations
            ]
    names = [
        name
        for binder in binders
        for name in (
            [binder.name] if isinstance(binder, ast.Function) else pattern_variables(binder)
        )
    ]
    return (
        _has_wildcard(binders, ast.RecordPattern)
        or bool(_used(names, later))
        or not set(names).isdisjoint(returned)
    )


def _used(names: Iterable[str], code: Sequence[ast.Node]) -> list[str]:
    if _has_wildcard(code, ast.RecordConstruction):
        return list(names)
    mentioned = frozenset().union(*map(mentioned_names, code))
    return [name for name in names if name in mentioned]


def _has_wildcard(
    code: Sequence[ast.Node], kind: type[ast.RecordPattern | ast.RecordConstruction]
) -> bool:
    return any(isinstance(n, kind) and n.has_wildcard for node in code for n in descendants(node))


def _cannot_fail(pattern: ast.Pattern) -> bool:
    match pattern:
        case ast.VariablePattern() | ast.WildcardPattern():
            return True
        case ast.ConstructorPattern(_, name, arguments) if re.fullmatch(r"\(,*\)", name):
            return all(map(_cannot_fail, arguments))
        case ast.AsPattern() | ast.BangPattern() | ast.LazyPattern() | ast.TypedPattern():
            return _cannot_fail(pattern.pattern)
    return False
