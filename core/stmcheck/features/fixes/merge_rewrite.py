"""Writes a run of transactions as one, keeping comments, indentation and line ends."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from stmcheck.edits import Edit, moved_down
from stmcheck.features.fixes.actions import Step, Transaction, gives_unit
from stmcheck.features.fixes.hidden_types import Reveals, reveals
from stmcheck.features.fixes.indentation import (
    BLOCK_OPENED_ON_THE_LINE,
    CannotMoveError,
    Line,
    Text,
    closed,
)
from stmcheck.features.fixes.merge_candidates import Run
from stmcheck.features.fixes.stm_writer import Writer, can_fail
from stmcheck.features.fixes.vocabulary import Vocabulary, binders, bound_by, used_in, used_later
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants

_HIDDEN = "a pattern reveals a type, which could not leave the merged transaction"


@dataclass(frozen=True, slots=True)
class Merge:
    """A merge that has yet to be verified."""

    span: Span  # of the code that it replaces
    edits: tuple[Edit, ...]
    words: tuple[Span, ...]  # each `atomically` and `readTVarIO` that it replaces
    merged_word: Span  # the one that is left, in the edited text


def rewrite(run: Run, words: Vocabulary, text: Text, general: Collection[str]) -> Merge:
    """`general` has the local names that are polymorphic. Raises `CannotMoveError`."""
    start, end = text.start(run.span), text.end(run.span)
    text.require_plain_code(run.span)
    writer = Writer(words, text, text.indent_at(start))
    needs_brackets = _needs_brackets(text, end)
    has_room = not (needs_brackets or run.is_expression)  # for statements beside the merged one
    hoisted = _hoistable(run, words) if has_room else []
    steps = [step for step in run.steps if step not in hoisted]
    _require_monomorphic(steps, run.following, words, general)
    lead, body, after = _body(steps, run.following, words, writer)
    if after and not has_room:
        raise CannotMoveError("a pattern that can fail would move into the transaction")

    model = _model(run, steps, words)
    lead += model.lifts.replace(" . ", " $ ") if needs_brackets else model.lifts
    heading = f"{lead}{model.word.name} {'(do' if needs_brackets else '$ do'}"
    above = [line for step in hoisted for line in writer.verbatim(step.statement)]
    above = writer.lost_comments(start, end, [*above, Line(0, heading), *body]) + above
    body = writer.nested(closed(body) if needs_brackets else body)
    lines = [*above, Line(0, heading), *body, *after]
    line, column = run.span.line + len(above), run.span.column + len(lead)
    word = Span(run.span.path, line, column, line, column + len(model.word.name))
    imports = tuple(words.imports.values())
    return Merge(
        run.span,
        (*imports, Edit(run.span, text.render(start, lines[0].text, lines[1:]))),
        tuple(each.word.span for each in run.transactions),
        moved_down(word, imports),
    )


def _model(run: Run, steps: Sequence[Step], words: Vocabulary) -> Transaction:
    """The transaction whose word runs the merged one."""
    candidates = [each for each in run.transactions if not each.is_read]
    if not candidates:
        raise CannotMoveError("they only read")
    # A word that is defined within the run is not in scope before it.
    inside = {name for step in steps for name in bound_by(words.scope, step.statement)}
    is_plain = not any(isinstance(step.statement, ast.BindStatement) for step in steps[:-1])
    needed = words.last_uses(run.span)
    for each in (each for each in candidates if each.word.name not in inside):
        fits = words.takes_any_transaction(each.word) or (is_plain and each is steps[-1].action)
        if fits and needed <= {each.word.name, *each.lifts.split()}:
            return each
    if needed:
        raise CannotMoveError(f"`{max(needed)}` has no signature, and would lose its last use")
    raise CannotMoveError(f"`{candidates[0].word.name}` may not fit the merged transaction")


def _body(
    steps: Sequence[Step], following: Sequence[ast.Statement], words: Vocabulary, writer: Writer
) -> tuple[str, list[Line], list[Line]]:
    """What binds the result of the merged transaction, its statements, and those to follow it."""
    bound = [bound_by(words.scope, step.statement) for step in steps]
    used = used_later(words.scope, [name for names in bound for name in names], following)
    earlier = [name for names in bound[:-1] for name in names]
    only_last = set(used) <= set(bound[-1]) and not used_in(earlier, binders(steps[-1].statement))
    inner = steps[:-1] if only_last else steps
    revealing = [step for step in inner if reveals(words.scope, step.statement)]
    if revealing and not _keeps_its_types(steps, revealing, used, words):
        return _matched_outside(steps, revealing, used, following, words, writer)
    if not any(can_fail(words.scope, step) for step in inner):
        if only_last:
            return writer.lead(steps[-1]), writer.steps(steps, bind_last=False), []
        result = _tuple(used)
        give = Line(0, f"{words.name('return', 'pure')} {result}")
        return f"{result} <- ", [*writer.steps(steps, used), give], []
    return _failable(steps, used, not following, words, writer)


def _keeps_its_types(
    steps: Sequence[Step],
    revealing: Sequence[Step],
    used: Sequence[str],
    words: Vocabulary,
) -> bool:
    """Whether the patterns can be matched inside the transaction, as it returns nothing."""
    last = steps[-1].action
    return (
        not used
        and all(reveals(words.scope, step.statement) < Reveals.EVIDENCE for step in revealing)
        and isinstance(last, Transaction)
        and gives_unit(last, words)
    )


def _matched_outside(
    steps: Sequence[Step],
    revealing: Sequence[Step],
    used: Sequence[str],
    following: Sequence[ast.Statement],
    words: Vocabulary,
    writer: Writer,
) -> tuple[str, list[Line], list[Line]]:
    """The transaction returns those values whole, which the later parts must not need."""
    scope, named, patterns, matched = words.scope, list(steps), [], list[str]()
    for step in revealing:
        index, statement = steps.index(step), step.statement
        own, rest = bound_by(scope, statement), [each.statement for each in steps[index + 1 :]]
        rebound = [name for each in rest for name in bound_by(scope, each)]
        if (
            not following
            or not isinstance(statement, ast.BindStatement)
            or (rest and reveals(scope, statement) is Reveals.EVIDENCE)
            or used_in(own, rest)
            or not set(own).isdisjoint(rebound)
            or any(isinstance(node, ast.ViewPattern) for node in descendants(statement.pattern))
        ):
            raise CannotMoveError(_HIDDEN)
        named[index] = replace(step, name=words.fresh("found"))
        patterns.append(writer.pattern(statement))
        matched += own
    if any(can_fail(scope, step) for step in steps):
        raise CannotMoveError(_HIDDEN)
    plain = [name for name in used if name not in matched]
    results = [*plain, *(step.name for step in named if step.name)]
    give = Line(0, f"{words.name('return', 'pure')} {_tuple(results)}")
    return f"{_tuple([*plain, *patterns])} <- ", [*writer.steps(named, results), give], []


def _failable(
    steps: Sequence[Step], used: list[str], is_final: bool, words: Vocabulary, writer: Writer
) -> tuple[str, list[Line], list[Line]]:
    """STM has no `fail`, so a failed match commits what came before it, and then fails in IO."""
    give, just, nothing = words.name("return", "pure"), words.name("Just"), words.name("Nothing")
    results = [words.fresh("result")] if is_final else used
    result = _tuple(results)

    def from_(steps: Sequence[Step]) -> list[Line]:
        index = next((i for i, step in enumerate(steps) if can_fail(words.scope, step)), None)
        if index is None:
            if is_final:
                steps = [*steps[:-1], replace(steps[-1], name=result)]
            return [*writer.steps(steps, results), Line(0, f"{give} ({just} {result})")]
        step, rest = steps[index], steps[index + 1 :]
        assert isinstance(step.statement, ast.BindStatement)
        name = words.fresh("found")
        kept = [*results, *used_in(sorted(words.local), [each.statement for each in steps[index:]])]
        lines = writer.steps([*steps[:index], replace(step, name=name)], kept)
        if rest:
            writer.add_comments_between(lines, step, rest[0])
        cases = writer.under(f"{writer.pattern(step.statement)} ->", from_(rest))
        cases.append(Line(0, f"_ -> {give} {nothing}"))
        return [*lines, Line(0, f"case {name} of"), *writer.nested(cases)]

    after = [Line(0, f"{give} {result}")] if is_final else []
    return f"{just} {result} <- ", from_(steps), after


def _tuple(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"({', '.join(names)})"


def _hoistable(run: Run, words: Vocabulary) -> list[Step]:
    """The lazy `let`s that are needed afterwards and mean the same above the run."""
    if "Strict" in words.scope.module.extensions:
        return []
    hoisted: list[Step] = []
    for index, step in enumerate(run.steps):
        statement = step.statement
        if not isinstance(statement, ast.LetStatement) or not all(
            isinstance(each, ast.Function | ast.Signature) for each in statement.declarations
        ):
            continue
        passed = [other.statement for other in run.steps[:index] if other not in hoisted]
        theirs = [name for other in passed for name in bound_by(words.scope, other)]
        own = bound_by(words.scope, statement)
        is_independent = not (used_in(theirs, [statement]) or used_in(own, passed))
        if is_independent and set(own).isdisjoint(theirs) and used_in(own, run.following):
            hoisted.append(step)
    return hoisted


def _require_monomorphic(
    steps: Sequence[Step],
    following: Sequence[ast.Statement],
    words: Vocabulary,
    general: Collection[str],
) -> None:
    """What a transaction returns has one type, which a `let` need not."""
    is_restricted = "NoMonomorphismRestriction" not in words.scope.module.extensions
    nodes = (node for statement in following for node in descendants(statement))
    uses = Counter(node.name for node in nodes if isinstance(node, ast.Variable))
    for step in (step for step in steps if step.action is None):
        functions = {f.name: f for f in binders(step.statement) if isinstance(f, ast.Function)}
        for name in used_later(words.scope, bound_by(words.scope, step.statement), following):
            if (each := functions.get(name)) is None:  # the type of a pattern's is not known
                is_general = uses[name] > 1
            else:
                is_general = bool(each.clauses[0].patterns) or _has_variables(step, each)
            if is_general or name in general or not is_restricted:
                raise CannotMoveError(
                    f"`{name}` is used afterwards, and may need more than one type"
                )


def _has_variables(step: Step, function: ast.Function) -> bool:
    return any(
        isinstance(part, ast.TypeVariable)
        for node in descendants(step.statement)
        if isinstance(node, ast.Signature) and function.name in node.names
        for part in descendants(node)
    )


def _needs_brackets(text: Text, end: int) -> bool:
    """Whether what follows would otherwise be read as part of the new block."""
    code = text.skip_blanks(end)
    rest = text.rest_of_line(end)
    if code < end + len(rest) and BLOCK_OPENED_ON_THE_LINE.search(rest):
        raise CannotMoveError  # that block would start in another column
    return text.code.startswith((";", "}", "::", "∷"), code)
