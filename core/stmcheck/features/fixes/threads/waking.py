"""Whether another thread can let a guarded transaction go on."""

from collections.abc import Collection
from functools import cache

from stmcheck.features.fixes.threads.footprints import Footprint
from stmcheck.features.fixes.threads.steps import (
    Step,
    Thread,
    is_meant_to_overlap,
    may_overlap,
    shared,
)
from stmcheck.features.fixes.threads.survey import Survey
from stmcheck.features.fixes.threads.turning import at, can_turn, is_possible
from stmcheck.logic import terms
from stmcheck.logic.terms import FALSE, Term
from stmcheck.span import Span

_MOST_ORDERED = 7


def can_be_woken(survey: Survey, place: Span, is_operation: bool) -> bool:
    """For the transaction at a word, or each that runs the operation which is named there.

    Wherever it may block, a thread that is not itself held up by it must be able to wake it.
    """
    guarded = _running(survey, place) if is_operation else _at_word(survey, place)
    wakers: dict[Step, list[Step]] = {}
    is_of_use = False
    for step, own in guarded:
        is_run_alone = step.thread.is_in_main and step.thread.entry not in survey.cut_short
        if step.thread.entry.is_stray and not survey.cut_short:
            continue
        turning, beside = _turning(survey, step, own)
        is_of_use |= bool(beside)
        if is_possible(own.retries_here, own.facts) is False:
            continue
        # No other entry is ever called in a program whose `main` is all in sight.
        wakers[step] = [s for s in turning if not is_run_alone or s.thread.is_in_main]
        if set(wakers[step]).isdisjoint(beside):
            return False
    if not is_of_use or not wakers.keys() <= _unblocked(survey, wakers):
        return False
    mains = {step.thread.entry for step in wakers if step.thread.is_in_main} - survey.cut_short
    return not any(_runs_short(survey, main, wakers) for main in mains)


def _at_word(survey: Survey, word: Span) -> list[tuple[Step, Footprint]]:
    return [(s, s.footprint) for s in survey.steps if s.footprint and word in s.places]


def _running(survey: Survey, name: Span) -> list[tuple[Step, Footprint]]:
    graph = survey.graph
    operation = graph.at(name)
    code = [span for each in graph.reach(operation) for span in each.root.spans]

    @cache
    def leads_to_it(place: Span) -> bool:
        return not graph.reach(graph.at(place)).keys().isdisjoint(operation)

    return [
        (step, own)
        for step in survey.steps
        if (own := step.footprint) and own.retries is not FALSE
        if any(span.contains(write) for write in own.written_at for span in code)
        and any(map(leads_to_it, step.places))
    ]


def _turning(survey: Survey, step: Step, own: Footprint) -> tuple[list[Step], list[Step]]:
    """The steps that can take it from blocked to useful, and those of them in other threads."""
    changed = (terms.equal(own.before[v], own.after[v]) for v in own.guarded if v in own.after)
    blocked = terms.conjoin(own.retries, *own.invariants)
    useful = terms.conjoin(own.commits, terms.negate(terms.conjoin(*changed)), *own.invariants)
    turning, beside = [], []
    for other in survey.steps:
        if other.footprint is None or (other.thread.entry.is_stray and not survey.cut_short):
            continue
        for awaited in own.awaits:
            if can_turn(own, other.footprint, awaited, blocked, useful):
                turning.append(other)
                beside += [other] * is_meant_to_overlap(step, other, awaited)
    return turning, beside


def _runs_short(survey: Survey, main: Thread, guarded: Collection[Step]) -> bool:
    """Whether a few writes of known values are all there is, and no order lets every guard pass."""
    own = {s: s.footprint for s in survey.steps if s.footprint and s.thread.entry is main}
    watched = {each for step in own if step in guarded for each in own[step].awaits}
    steps = [s for s in own if s in guarded or shared(watched, own[s].after)]
    written = {each for step in steps for each in own[step].after if shared([each], watched)}
    is_repeated = (s.is_repeated or any(t.is_repeated for t in s.thread.line()) for s in steps)
    if (
        len(steps) > _MOST_ORDERED
        or any(is_repeated)
        or not written <= watched <= {*survey.initial}
    ):
        return False

    @cache
    def can_finish(left: tuple[Step, ...], contents: tuple[Term, ...]) -> bool:
        state = dict(zip(watched, contents, strict=True))
        for position, step in enumerate(left):
            if not all(may_overlap(earlier, step) for earlier in left[:position]):
                continue
            part, later = own[step], contents
            if at(state, part, part.commits) is not FALSE:
                later = tuple(
                    at(state, part, part.after[v]) if v in part.after else state[v] for v in watched
                )
            elif step in guarded:
                continue
            if can_finish(left[:position] + left[position + 1 :], later):
                return True
        return not left

    return not can_finish(tuple(steps), tuple(survey.initial[each] for each in watched))


def _unblocked(survey: Survey, wakers: dict[Step, list[Step]]) -> set[Step]:
    """The steps that can be passed, starting from what the variables hold when they are made."""
    steps = survey.steps
    reached: set[Step] = set()
    passed: set[Step] = set()

    @cache
    def passes_at_first(own: Footprint) -> bool:
        commits = at(survey.initial, own, own.commits)
        return own.retries is FALSE or is_possible([commits], own.facts) is not False

    def passes(step: Step) -> bool:
        if (own := step.footprint) is None:
            users = [s for s in steps if shared(step.channels, s.channels) and s is not step]
            partners = [s for s in users if s.thread is not step.thread and may_overlap(step, s)]
            return not partners or not reached.isdisjoint(users)
        writers = (s for s in passed if s.footprint and shared(own.awaits, s.footprint.after))
        return (
            passes_at_first(own)
            or not passed.isdisjoint(wakers.get(step, writers))
            or (step not in wakers and any(each.is_open for each in own.awaits))
        )

    count = -1
    while count < len(reached) + len(passed):
        count = len(reached) + len(passed)
        for step in (each for each in steps if each not in passed):
            before = step.thread.steps[step.index - 1] if step.index else step.thread.fork
            if before is None or before in passed:
                reached.add(step)
                passed.update([step] * passes(step))
    return passed
