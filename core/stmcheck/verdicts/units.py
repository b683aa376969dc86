"""Checks a module in independent units: one for each declaration, and one for the rest."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType

from stmcheck.checks import construction, contract
from stmcheck.checks.declaration import Followed
from stmcheck.checks.obligation import Obligation
from stmcheck.flow.directions import Danger, Directions, Purpose
from stmcheck.ir.program import Program, Root
from stmcheck.report import (
    Check,
    CheckKind,
    Diagnostic,
    Findings,
    Severity,
    Verdict,
)
from stmcheck.span import Span
from stmcheck.symbolic.values import TooLargeError
from stmcheck.verdicts import wording
from stmcheck.verdicts.internal_errors import note_error
from stmcheck.verdicts.judge import Judge
from stmcheck.verdicts.splits import with_interleavings
from stmcheck.verdicts.stale_write_warning import stale_writes

_NOTHING: Mapping[int, str] = MappingProxyType({})
_TOO_LARGE = "it is too large to follow"


def _name_at(program: Program, span: Span) -> str | None:
    root = program.root_at(span)
    return root.name if root else None


def check_unit(
    judge: Judge,
    binding: str,
    directions: Directions,
    skip: Mapping[int, str] = _NOTHING,
    starting: Callable[[int, Sequence[Check]], None] = lambda goal, decided: None,
) -> Findings:
    """With no `binding`, for the annotations of the module.

    `starting` hears the number of each goal, and the check before it. A goal in `skip` is unknown,
    for that reason.
    """
    program = judge.session.program
    root = program.root(binding) if binding else None
    diagnostics = [] if root else _problems(program)
    found: list[tuple[Obligation, Check]] = []
    unfinished, told = None, 0
    try:
        diagnostics += _vacuous(judge, root)
        for number, obligation in enumerate(obligations_of(judge, root, directions, diagnostics)):
            starting(number, [check for _, check in found[told:]])
            told = len(found)
            check = _check(judge, obligation, root, skip.get(number))
            if check.verdict is Verdict.VIOLATED or not obligation.only_if_violated:
                found.append((obligation, check))
    except (TooLargeError, RecursionError):
        unfinished = None if directions.purpose is Purpose.SEARCH else _TOO_LARGE
    except MemoryError:
        raise
    except Exception as error:
        note_error(error)
        unfinished = "{}. {}".format(*wording.internal_error(error)[:2])
    return Findings(tuple(with_interleavings(found)), tuple(diagnostics), unfinished)


def obligations_of(
    judge: Judge, root: Root | None, directions: Directions, warnings: list[Diagnostic]
) -> Iterator[Obligation]:
    """What is noticed on the way, and needs no proof, is added to `warnings`.

    Raises `TooLargeError` after the last, if there may be more.
    """
    session = judge.session
    if root is None:
        yield from construction.of_annotations(session)
        return
    specification = session.program.specification(root.binding)
    if specification is not None and not specification.assumed:
        yield from contract.check(session, root)
    elif specification is not None:
        # The calls of a trusted STM action stand for its writes. Nothing does for those of IO code.
        is_stm = session.layout.is_transactional(session.program.heading(root.binding).type)
        if is_stm or not any(each.danger is Danger.WRITE for each in directions.writes):
            return
    followed = Followed(session, root, directions)
    warnings += stale_writes(followed)
    yield from _distinct(followed.obligations)
    if not followed.is_whole:
        raise TooLargeError


def _distinct(obligations: list[Obligation]) -> Iterator[Obligation]:
    """The same escape is met on many paths."""
    seen = set()
    for obligation in obligations:
        key = (
            (obligation.span, obligation.doubt)
            if obligation.kind is CheckKind.ESCAPE
            else obligation
        )
        if key not in seen:
            seen.add(key)
            yield obligation


def _check(judge: Judge, obligation: Obligation, root: Root | None, skipped: str | None) -> Check:
    name = _name_at(judge.session.program, obligation.span)
    try:
        if skipped is None:
            obligation.evaluator.refuel()
            return judge.check(obligation, root, name)
        doubt = wording.not_checked(skipped)
    except (TooLargeError, RecursionError):
        doubt = wording.not_checked(_TOO_LARGE)
    except MemoryError:
        raise
    except Exception as error:
        note_error(error)
        doubt = wording.internal_error(error)
    return wording.unknown(wording.proved(obligation, name), obligation, doubt)


def _problems(program: Program) -> list[Diagnostic]:
    return [
        Diagnostic(
            problem.span,
            _name_at(program, problem.span),
            Severity.ERROR if problem.is_error else Severity.WARNING,
            "annotation",
            problem.message,
            respelling=problem.respelling,
        )
        for problem in program.problems()
    ]


def _vacuous(judge: Judge, root: Root | None) -> Iterator[Diagnostic]:
    program = judge.session.program
    found: list[tuple[Span, str]] = []
    if root is None:
        own = [
            invariant for invariant in program.invariants() if invariant.span.path == program.path
        ]
        message = (
            "no state satisfies this invariant, together with the others on the same variables"
        )
        found = [(i.span, message) for i in own if judge.is_vacuous(i)]
    elif (specification := program.specification(root.binding)) and judge.asks_the_impossible(root):
        found = [(specification.span, f"nothing satisfies the precondition of `{root.name}`")]
    for span, message in found:
        yield Diagnostic(span, _name_at(program, span), Severity.WARNING, "vacuous", message)
