"""Checks a module in independent units: one for each declaration, and one for the rest."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from types import MappingProxyType

from stmcheck.checks import construction, declaration
from stmcheck.checks.obligation import Obligation
from stmcheck.flow import relevance
from stmcheck.flow.walk.ledger import Ledger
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
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.values import TooLargeError
from stmcheck.verdicts import wording
from stmcheck.verdicts.judge import Judge, judge_of
from stmcheck.verdicts.splits import with_interleavings
from stmcheck.verdicts.stale_write_warning import stale_writes

MODULE = ""
_NOTHING: Mapping[int, str] = MappingProxyType({})
_STEPS_WITHOUT_ANNOTATIONS = 30_000  # only `stale-write` is at stake, which promises no proof
_TOO_LARGE = "it is too large to follow"


def units(program: Program) -> list[str]:
    """`MODULE`, and the binding of each declaration."""
    return [MODULE, *(root.binding for root in program.roots())]


def _root(program: Program, binding: str) -> Root:
    return _roots_by_binding(program)[binding]


@lru_cache(maxsize=2)
def _roots_by_binding(program: Program) -> dict[str, Root]:
    return {root.binding: root for root in reversed(program.roots())}


def _name_at(program: Program, span: Span) -> str | None:
    root = program.root_at(span)
    return root.name if root else None


def check_unit(
    program: Program,
    unit: str,
    effort: int = 1,
    skip: Mapping[int, str] = _NOTHING,
    starting: Callable[[int], None] = lambda _: None,
) -> Findings:
    """`starting` hears the number of each goal; one in `skip` is unknown, for that reason."""
    root = None if unit == MODULE else _root(program, unit)
    diagnostics = [] if root else _problems(program)
    found: list[tuple[Obligation, Check]] = []
    unfinished = None
    try:
        judge = judge_of(program, effort)
        diagnostics += _vacuous(judge, root)
        for number, obligation in enumerate(obligations_of(judge, root, diagnostics)):
            starting(number)
            check = _check(judge, obligation, root, skip.get(number))
            if check.verdict is Verdict.VIOLATED or not obligation.only_if_violated:
                found.append((obligation, check))
    except (TooLargeError, RecursionError):
        if root is None or relevance.reaches_annotations(program, root):
            unfinished = _TOO_LARGE
    except MemoryError:
        raise
    except Exception as error:
        unfinished = "{}. {}".format(*wording.internal_error(error)[:2])
    return Findings(tuple(with_interleavings(found)), tuple(diagnostics), unfinished)


def obligations_of(
    judge: Judge, root: Root | None, warnings: list[Diagnostic]
) -> Iterator[Obligation]:
    """What is noticed on the way, and needs no proof, is added to `warnings`."""
    session = judge.session
    if root is None:
        module = Root(MODULE, "", (), exported=True, is_step=False)
        yield from construction.of_globals(
            Ledger(Evaluator(session), module, _start(session.program))
        )
        return
    specification = session.program.specification(root.binding)
    if specification is not None and specification.assumed:
        return
    if specification is not None:
        yield from declaration.contract(session, root)
    if relevance.may_have_checks(session, root):
        ledger = declaration.new_ledger(session, root)
        if not session.program.has_annotations():
            ledger.evaluator.steps, ledger.stays_near = _STEPS_WITHOUT_ANNOTATIONS, True
        try:
            declaration.follow(ledger)
        finally:
            warnings += stale_writes(ledger)
            yield from _distinct(ledger.obligations)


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
        doubt = wording.internal_error(error)
    return wording.unknown(wording.proved(obligation, name), obligation, doubt)


def _start(program: Program) -> Span:
    return Span(program.path, 1, 1, 1, 1)


def _problems(program: Program) -> list[Diagnostic]:
    return [
        Diagnostic(
            problem.span,
            _name_at(program, problem.span),
            Severity.ERROR if problem.is_error else Severity.WARNING,
            problem.code,
            problem.message,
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
        found = [(i.span, message) for i in own if not i.uses_old and judge.is_vacuous(i)]
    elif (specification := program.specification(root.binding)) and judge.asks_the_impossible(root):
        found = [(specification.span, f"nothing satisfies the precondition of `{root.name}`")]
    for span, message in found:
        yield Diagnostic(span, _name_at(program, span), Severity.WARNING, "vacuous", message)
