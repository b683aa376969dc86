"""Whether a merged transaction could wait for a reaction to its own uncommitted writes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from stmcheck.features.fixes.threads.footprints import Footprint
from stmcheck.features.fixes.threads.outlook import NOT_KNOWN, Outlook
from stmcheck.features.fixes.threads.steps import (
    Outside,
    Step,
    Thread,
    Variable,
    may_overlap,
    shared,
)
from stmcheck.features.fixes.threads.survey import Survey
from stmcheck.features.fixes.threads.tracing import Trace
from stmcheck.features.fixes.threads.turning import can_turn
from stmcheck.flow.directions import EXPLAINING
from stmcheck.ir.program import Root
from stmcheck.logic import terms
from stmcheck.logic.terms import FALSE, Term
from stmcheck.span import Span
from stmcheck.typecheck import types
from stmcheck.workers.workspace import Workspace

_MIGHT_HANG = ", so the merged transaction might never commit"


@dataclass(frozen=True, slots=True)
class _Part:
    """A transaction of a run, as one thread meets it after the `earlier` ones."""

    step: Step
    own: Footprint
    earlier: list[Footprint]

    @property
    def written(self) -> list[Variable]:
        return [each for part in self.earlier for each in part.after]


def outlooks(workspace: Workspace, path: str, runs: Sequence[Sequence[Span]]) -> list[Outlook]:
    """The rest of the project is looked at only where a run's own declaration leaves a doubt."""
    evaluation, survey = workspace.loaded(path).evaluation, cache(lambda: Survey(workspace, path))

    @cache
    def alone(root: Root) -> list[Step]:
        trace = Trace(evaluation, root, EXPLAINING, Thread())
        return trace.steps if trace.is_whole else []

    def outlook(words: Sequence[Span]) -> Outlook:
        root = evaluation.program.root_at(words[0])
        parts = _later_parts(alone(root), words) if root else None
        if parts is None or any(part.own.is_opaque for part in parts):
            parts = _later_parts(survey().steps, words)
        if parts is None:
            return Outlook(NOT_KNOWN)
        blocks = any(part.own.retries is not FALSE for part in parts)
        undoes = any(part.own.may_throw and part.written for part in parts)
        return Outlook(_obstacle(survey(), words) if blocks else None, blocks, undoes)

    return list(map(outlook, runs))


def _later_parts(steps: Iterable[Step], words: Sequence[Span]) -> list[_Part] | None:
    """None if some word is never met."""
    found, met = [], set()
    latest: dict[tuple[object, int], Footprint] = {}
    for step in steps:
        position = next((n for n, word in enumerate(words) if word in step.places), None)
        if position is not None and step.footprint:
            met.add(position)
            latest[step.thread, position] = step.footprint
            if earlier := [latest[k] for n in range(position) if (k := (step.thread, n)) in latest]:
                found.append(_Part(step, step.footprint, earlier))
    return found if len(met) == len(words) else None


def _obstacle(survey: Survey, words: Sequence[Span]) -> str | None:
    parts = _later_parts(survey.steps, words)
    if parts is None or not survey.is_whole:
        return NOT_KNOWN
    waiting = (part for part in parts if part.own.retries is not FALSE)
    return next((reason for part in waiting for reason in _reasons(survey, part)), None)


def _reasons(survey: Survey, part: _Part) -> Iterator[str]:
    own, written = part.own, part.written
    if own.is_opaque or any(each.is_opaque for each in part.earlier):
        yield NOT_KNOWN
    if both := shared(written, own.awaits):
        yield f"one writes `{both.name}` and a later one waits on it{_MIGHT_HANG}"
    used = set(terms.variables(own.retries))
    seen = (v for each in part.earlier for v, held in each.handed_on.items() if held in used)
    if both := shared(seen, own.awaits):
        yield f"one reads `{both.name}` and a later one waits for it to change{_MIGHT_HANG}"
    others = [step for step in survey.steps if may_overlap(part.step, step)]
    for first in written:
        yield from _answers(part, first, others)
    for each in part.earlier:
        for passing in (v for v in each.awaits if v not in each.after):
            for other in (step.footprint for step in others if step.footprint):
                if own.awaits and _may_turn(each, other, passing, each.commits, each.retries):
                    yield (
                        f"one waits on `{passing.name}`, which may change back while a later one "
                        f"waits on `{own.awaits[0].name}`{_MIGHT_HANG}"
                    )


def _answers(part: _Part, first: Variable, others: Sequence[Step]) -> Iterator[str]:
    own, start = part.own, f"one writes `{first.name}` and a later one waits for"
    reacting, outside = _reactions(first, others)
    for awaited in own.awaits:
        writers = [
            (step, step.footprint)
            for step in others
            if step.footprint and shared([awaited], step.footprint.after)
        ]
        for step, other in writers:
            if step in reacting and _may_turn(own, other, awaited, own.retries, own.commits):
                yield f"{start} `{step.declaration}` to answer in `{awaited.name}`{_MIGHT_HANG}"
        is_unanswered = awaited.origin is None and all(other is own for _, other in writers)
        if (is_unanswered and awaited not in own.after) or (
            Outside.CODE in outside and (awaited.is_open or is_unanswered)
        ):
            yield f"{start} code that is out of sight to change `{awaited.name}`{_MIGHT_HANG}"


def _reactions(first: Variable, steps: Sequence[Step]) -> tuple[set[Step], set[Outside]]:
    """The steps that may depend on a write, and the ways out of the project that it may take."""
    reacting: set[Step] = set()
    outside: set[Outside] = set()
    known, possible = set[Variable](), set(steps)
    pending: list[Variable | Outside | Step] = [first]
    while pending:
        match each := pending.pop():
            case Variable() if each not in known:
                known.add(each)
                heeding = [step for step in steps if shared([each], _heeded(step))]
                # A message that nothing in sight takes is for someone else.
                is_sent = not heeding and each.origin is None and each.type.name != types.TVAR
                pending += [*heeding, *[Outside.CODE] * (each.is_open or is_sent)]
            case Outside() if each not in outside:
                outside.add(each)
                pending += [Outside.WORLD, *(step for step in steps if each in step.hears)]
                if each is Outside.CODE:
                    pending += [step for step in steps if any(v.is_open for v in _heeded(step))]
            case Step() if each in possible and each not in reacting:
                reacting.add(each)
                pending += [*each.following(), *each.channels, *each.tells]
                pending += each.footprint.after if each.footprint else ()
                pending += each.child.steps if each.child else ()
    return reacting, outside


def _may_turn(own: Footprint, other: Footprint, through: Variable, was: Term, now: Term) -> bool:
    return can_turn(own, other, through, was, now) is not False


def _heeded(step: Step) -> Sequence[Variable]:
    return step.footprint.heeds if step.footprint else step.channels
