"""Turns the result of the flow analysis into declarations to walk, each with its directions."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from stmcheck.flow.directions import Danger, Directions, Hop, Write
from stmcheck.flow.graph.parcels import Parcel
from stmcheck.flow.graph.reach import Context, Declaration, Reach
from stmcheck.flow.graph.summary import Place, Use
from stmcheck.span import Span

_DANGERS = {
    Use.WRITE: Danger.WRITE,
    Use.KEEP: Danger.HANDOVER,
    Use.OPAQUE_ACTION: Danger.OPAQUE,
    Use.DERIVED: Danger.DERIVED,
    Use.EARLY_COMMIT: Danger.EARLY_COMMIT,
}


@dataclass(frozen=True, slots=True)
class Start:
    """A declaration in which a guarded variable appears, and from which it gets somewhere."""

    declaration: Declaration
    directions: Directions
    origins: frozenset[str]  # the files whose invariants are at stake
    hands_to: frozenset[str]  # the files in which its findings may stand, besides its own


def starts(reach: Reach) -> Iterator[Start]:
    live, origins = _live(reach.contexts.values()), dict[Context, set[str]]()
    for context in reach.contexts.values():
        if context.given is None and context in live:
            yield _start(context, live, origins)


def transactions(reach: Reach) -> Iterator[tuple[Span, str]]:
    """Each that may touch a guarded variable, with the file of the invariant."""
    for context in reach.contexts.values():
        for site, use, variable in context.uses:
            if use is Use.RUN:
                yield _span(context, context.network.summary.sites[site].place), variable.origin


def _live(contexts: Collection[Context]) -> set[Context]:
    """Those in which, or below which, a parcel is used or comes out."""
    above = defaultdict(list)
    for context in contexts:
        for link in context.links:
            above[link.callee].append(context)
    found = [each for each in contexts if each.uses or each.exits or each.is_needed]
    live = set(found)
    for context in found:
        found += [each for each in above[context] if each not in live]
        live.update(above[context])
    return live


def _span(context: Context, place: Place) -> Span:
    first = context.declaration.root.spans[-1]
    line, column, end_line, end_column = place
    return Span(first.path, first.line + line, column, first.line + end_line, end_column)


def _origins(context: Context, known: dict[Context, set[str]]) -> set[str]:
    if context not in known:
        known[context] = {parcel.variable.origin for _, parcel in context.seen}
        known[context].update(variable.origin for _, _, variable in context.uses)
    return known[context]


def _start(start: Context, live: set[Context], known: dict[Context, set[str]]) -> Start:
    """Breadth first, so that each write gets its shortest route."""
    enter, idle, origins, hands_to = set[str](), set[str](), set[str](), set[str]()
    writes: dict[tuple[Span, Danger], Write] = {}
    pending: deque[tuple[Context, bool, tuple[Hop, ...], tuple[Span, ...]]]
    pending, seen = deque([(start, True, (), ())]), {(start, True)}
    while pending:
        context, runs, route, forks = pending.popleft()
        summary, (path, root) = context.network.summary, context.declaration
        origins |= _origins(context, known)
        if _may_have_findings(context):
            hands_to.add(path)
        dangerous = (each for each in context.uses if each[1] in _DANGERS and each[2].name)
        for site, use, variable in sorted(dangerous) if runs else ():
            # What a callee hands over by itself is for its own walk to judge.
            is_its_own = context.given is None and context is not start and use is not Use.WRITE
            if not is_its_own:
                place, own_forks = summary.sites[site]
                span, threads = _span(context, place), [_span(context, f) for f in own_forks]
                write = Write(
                    span, _DANGERS[use], variable.name, root.name, route, (*forks, *threads)
                )
                writes.setdefault((span, write.danger), write)
        for index, callee, callee_runs in sorted(context.links, key=lambda link: link.call):
            binding = callee.declaration.root.binding
            (enter if callee in live else idle).add(binding)
            if callee in live and (callee, runs and callee_runs) not in seen:
                seen.add((callee, runs and callee_runs))
                call = summary.calls[index]
                place, own_forks = summary.sites[call.site]
                hop = Hop(_span(context, place), binding, call.is_method)
                threads = [_span(context, each) for each in own_forks]
                pending.append((callee, runs and callee_runs, (*route, hop), (*forks, *threads)))
    if start.is_lost:
        root = start.declaration.root
        name = min(parcel.variable.name for _, parcel in start.exits if not parcel.is_action)
        span = _span(
            start, Place(0, root.spans[-1].column, 0, root.spans[-1].column + len(root.name))
        )
        writes[span, Danger.RETURNED] = Write(span, Danger.RETURNED, name, root.name)
    directions = Directions(
        enter=frozenset(enter),
        harmless=frozenset(idle - enter),
        writes=tuple(sorted(writes.values())),
        callers_follow=start.is_deferred,
    )
    return Start(start.declaration, directions, frozenset(origins - {""}), frozenset(hands_to))


def _may_have_findings(context: Context) -> bool:
    """Those of an STM function, or of a wrapper of `atomically`, stand with its callers."""
    if context.given is None or (isinstance(context.given, Parcel) and context.given.is_action):
        return False
    return not context.network.summary.gives_stm or any(u is Use.KEEP for _, u, _ in context.uses)
