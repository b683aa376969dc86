"""Turns the raw findings of many units into one report on the files that were asked for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from stmcheck.codes import EXPOSED_STEP, UNPROVED
from stmcheck.engine import blind_imports
from stmcheck.engine.diagnostics import diagnostic_of
from stmcheck.engine.index.module_index import Ignore
from stmcheck.engine.outline import BlindImport, Outline, Unit
from stmcheck.report import (
    STALE_WRITE,
    Check,
    CheckKind,
    Diagnostic,
    Findings,
    Note,
    Severity,
    Verdict,
)
from stmcheck.span import Span
from stmcheck.story import with_observers


@dataclass(frozen=True, slots=True)
class Report:
    """Checks and diagnostics in source order, and what they were made from.

    `ignored` has the diagnostic that each ignored check would have earned, and the reason given.
    `turned_off` has the diagnostics whose code the settings turn off.
    """

    checks: tuple[Check, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    outlines: Mapping[str, Outline] = field(default_factory=dict, compare=False, repr=False)
    units: Mapping[Unit, Findings] = field(default_factory=dict, compare=False, repr=False)
    ignored: tuple[tuple[Diagnostic, str], ...] = ()
    turned_off: tuple[Diagnostic, ...] = ()

    @property
    def reads(self) -> frozenset[str]:
        """The files that it rests on. Any other matters only if it becomes a caller."""
        return frozenset().union(*(outline.reads for outline in self.outlines.values()))

    @property
    def bound_elsewhere(self) -> frozenset[Span]:
        """The transactions of other files that these files' invariants are about, unchecked."""
        checked = {check.span for findings in self.units.values() for check in findings.checks}
        bound = {span for outline in self.outlines.values() for span in outline.binds}
        return frozenset(span for span in bound - checked if span.path not in self.outlines)

    @property
    def reaches(self) -> frozenset[str]:
        """The files that its checks stood in or passed through, before they were placed."""
        checks = [check for findings in self.units.values() for check in findings.checks]
        return frozenset(span.path for c in checks for span in (c.span, *(n.span for n in c.calls)))


def assemble(
    asked: Mapping[str, Outline],
    units: Mapping[Unit, Findings],
    ignores_elsewhere: Sequence[Ignore] = (),
) -> Report:
    ignores = [ignore for outline in asked.values() for ignore in outline.ignores]
    used: set[Ignore] = set()

    def hidden_by(span: Span) -> Ignore | None:
        covering = [
            i for i in (*ignores, *ignores_elsewhere) if i.target and i.target.contains(span)
        ]
        used.update(covering)
        return covering[-1] if covering else None

    def after_ignores(check: Check) -> Check:
        if check.verdict >= Verdict.UNKNOWN and (ignore := hidden_by(check.span)):
            return replace(
                check, verdict=Verdict.IGNORED, code=None, reason=ignore.reason, advice=None
            )
        return check

    groups: dict[tuple[Span, CheckKind], list[Check]] = {}
    unhidden: dict[tuple[Span, CheckKind], list[Check]] = {}
    everything = [*units.values(), *(Findings(o.checks, o.diagnostics) for o in asked.values())]
    for findings in everything:
        for raw in findings.checks:
            if placed := _place(after_ignores(raw), asked):
                groups.setdefault((placed.span, placed.kind), []).append(after_ignores(placed))
                unhidden.setdefault((placed.span, placed.kind), []).append(
                    _place(raw, asked) or placed
                )
    checks = with_observers([_combine(groups[key]) for key in sorted(groups)])

    diagnostics = {
        diagnostic
        for findings in everything
        for diagnostic in findings.diagnostics
        if diagnostic.span.path in asked
        and (diagnostic.code == "annotation" or not hidden_by(diagnostic.span))
    }
    diagnostics.update(_earned(checks, asked))
    diagnostics.update(_stuck(c) for c in checks if _never_commits(c) and not hidden_by(c.span))
    # What was not checked to the end may yet have had something to hide.
    unfinished = {unit.path for unit, findings in units.items() if findings.unfinished}
    idle = (each for each in ignores if each not in used and each.span.path not in unfinished)
    diagnostics.update(_unused(ignore, asked) for ignore in idle)
    diagnostics.update(problem for outline in asked.values() for problem in outline.problems)
    ignored = tuple(
        (diagnostic, check.reason)
        for check in checks
        if check.verdict is Verdict.IGNORED
        and (diagnostic := diagnostic_of(_combine(unhidden[check.span, check.kind])))
    )
    return Report(checks, _without_repeats(diagnostics), asked, units, ignored)


def _earned(checks: Sequence[Check], asked: Mapping[str, Outline]) -> Iterator[Diagnostic]:
    blocked: dict[BlindImport, list[Check]] = {}
    for check in checks:
        blind = asked[check.span.path].blind_import
        if blind and check.code == UNPROVED and blind_imports.blocks(blind, check):
            blocked.setdefault(blind, []).append(check)
        elif diagnostic := diagnostic_of(check):
            yield diagnostic
    yield from (blind_imports.notice(*each) for each in blocked.items())


def _place(check: Check, asked: Mapping[str, Outline]) -> Check | None:
    if check.span.path in asked:
        return check
    for index, call in reversed(list(enumerate(check.calls))):
        if outline := asked.get(call.span.path):
            origin = Note(check.span, f"the {check.kind} is here")
            calls = (*check.calls[:index], *check.calls[index + 1 :], origin)
            return replace(check, span=call.span, name=outline.name_at(call.span), calls=calls)
    return None


def _combine(checks: Sequence[Check]) -> Check:
    """The worst decides; among equals, the one reached through the fewest calls."""
    first = checks[0]
    if len(checks) == 1 and all(
        len(set(t)) == len(t) for t in (first.assumptions, first.invariants)
    ):
        return first
    worst = max(
        checks,
        key=lambda c: (c.code not in (None, EXPOSED_STEP), c.verdict, -len(c.calls)),
    )
    answers = {check.can_commit for check in checks}
    alike = [check for check in checks if check.verdict is worst.verdict]
    return replace(
        worst,
        assumptions=tuple(dict.fromkeys(a for check in alike for a in check.assumptions)),
        invariants=tuple(dict.fromkeys(i for check in alike for i in check.invariants)),
        can_commit=answers.pop() if len(answers) == 1 else None,
        may_block=any(check.may_block for check in checks),
        may_throw=any(check.may_throw for check in checks),
    )


def _never_commits(check: Check) -> bool:
    only_blocks = check.may_block and not check.may_throw
    return check.verdict is Verdict.PROVED and only_blocks and check.can_commit is False


def _stuck(check: Check) -> Diagnostic:
    message = f"this {check.kind} never commits: it retries from every state that is allowed"
    return Diagnostic(check.span, check.name, Severity.WARNING, "never-commits", message)


def _unused(ignore: Ignore, asked: Mapping[str, Outline]) -> Diagnostic:
    name = asked[ignore.span.path].name_at(ignore.target or ignore.span)
    message = "this `ignore` hides no finding, so it can be removed"
    return Diagnostic(ignore.span, name, Severity.HINT, "unused-ignore", message)


def _without_repeats(diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    """Callers may repeat a diagnostic with other notes, and a stale write in their own names."""

    def order(d: Diagnostic) -> tuple[Span, str, int, str, str]:
        directness = -len(d.related) if d.code == STALE_WRITE else 0
        return d.span, d.code, directness, d.message, repr(d)

    ordered = sorted(diagnostics, key=order)
    kept = {(d.span, d.code, d.code == STALE_WRITE or d.message): d for d in ordered}
    return tuple(kept.values())
