"""Turns the body of a recursion, evaluated once on variables, into first-order functions.

Note [Definitions]
A recursive Haskell function is specialised to its function arguments and becomes a group of
logical functions over the same parameters: one for each output (a loop in a transaction has one
for each variable that it writes), one that says when it crashes, and one that says when it ends.
Whatever the body uses from outside becomes a further parameter, so equal code gives the very same
functions wherever it stands. The arguments are forced all the way first. That can only add to the
crashes, but a loop found in this way may not be real: see `events.speculative`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from stmcheck.logic import sorts, terms
from stmcheck.logic.simplify import tidy
from stmcheck.logic.sorts import Sort
from stmcheck.logic.terms import FALSE, TRUE, Function, Op, Recursion, Term
from stmcheck.symbolic import events
from stmcheck.symbolic.events import Event, Events, Happening
from stmcheck.symbolic.recursion import termination
from stmcheck.symbolic.session import parameters_of
from stmcheck.symbolic.values import Named, Requirement, Thunk

if TYPE_CHECKING:
    from stmcheck.symbolic.evaluator import Evaluator


@dataclass(slots=True, eq=False)
class Frame:
    """A definition being made. Its functions stand in for the real ones until it is closed."""

    target: Named
    name: str
    fixed: list[Thunk | None]  # the arguments that every recursive call must pass on as they are
    depth: int
    parameters: list[Term] = field(default_factory=list)
    outputs: list[Function] = field(default_factory=list)
    crashes: Function = field(init=False)
    ends: Function = field(init=False)
    relied_on_strictness: bool = False
    entangled: bool = False  # it calls itself from inside another definition

    def __post_init__(self) -> None:
        self.crashes = Function(f"{self.name}_crashes", (), sorts.BOOL)
        self.ends = Function(f"{self.name}_ends", (), sorts.BOOL)

    def parameter(self, sort: Sort) -> Term:
        self.parameters.append(terms.variable(f"x{len(self.parameters)}#frame{self.depth}", sort))
        return self.parameters[-1]

    def output(self, name: str, sort: Sort) -> None:
        self.outputs.append(Function(name, tuple(self.parameters), sort))

    def flag(self, function: Function) -> Term:
        """Stands for "some call of it", inside another definition."""
        return terms.call(function, ())


class Summary(NamedTuple):
    """What a call gives and does, in terms of the frame's parameters."""

    parameters: list[Term]
    outputs: list[Term]
    events: Events
    is_strict: bool = False  # in all its integers and Bools


def recurse(evaluator: "Evaluator", frame: Frame, arguments: Sequence[Term]) -> list[Term]:
    site = frame.target.site
    evaluator.emit(Event(Happening.RECURSED, subject=(frame, tuple(arguments))))
    evaluator.emit(Event(Happening.CRASH, subject=frame), terms.call(frame.crashes, arguments))
    looping = Event(Happening.LOOP, f"`{frame.name}`", site.span)
    evaluator.emit(looping, terms.negate(terms.call(frame.ends, arguments)))
    return [terms.call(output, arguments) for output in frame.outputs]


def use(
    evaluator: "Evaluator", summary: Summary, arguments: Sequence[Term], target: Named
) -> list[Term]:
    values = dict(zip(summary.parameters, arguments, strict=True))
    for event, condition in summary.events.items():
        if target.definition.is_library and event.kind in events.UNDEFINED and event.span is None:
            event = event._replace(span=target.site.span)
        evaluator.emit(event, terms.replace(condition, values))
    return [terms.replace(output, values) for output in summary.outputs]


def replace_calls(term: Term, by: Mapping[Function, Callable[[Sequence[Term]], Term]]) -> Term:
    done: dict[Term, Term] = {}
    for part in terms.subterms(term):
        arguments = tuple([done[argument] for argument in part.arguments])
        if part.op is Op.CALL and part.head in by:
            done[part] = by[part.head](arguments)
        else:
            done[part] = part if arguments == part.arguments else terms.rebuild(part, arguments)
    return done[term]


def _constant(value: Term) -> Callable[[Sequence[Term]], Term]:
    return lambda _: value


def _dependent(frame: Frame, bodies: Sequence[Term], own: Sequence[Function]) -> set[Term]:
    """The subterms that differ from one recursive call to the next."""
    found = set(frame.parameters)
    for part in terms.subterms(*bodies):
        if (part.op is Op.CALL and part.head in own) or not found.isdisjoint(part.arguments):
            found.add(part)
    return found


def _calls(frame: Frame, happened: Events) -> list[termination.Call]:
    return [
        (tidy(condition), event.subject[1])
        for event, condition in events.of_kind(happened, Happening.RECURSED)
        if isinstance(event.subject, tuple) and event.subject[0] is frame
    ]


def _pass_outward(
    evaluator: "Evaluator", frame: Frame, happened: Events, actual: Sequence[Term]
) -> Events:
    """Account for the calls that this body makes to definitions that are open around it."""
    own = _calls(frame, happened)
    shrinking = [
        position
        for position, parameter in enumerate(frame.parameters)
        if all(
            (part := arguments[position]) is not None
            and termination.depth_below(condition, part, parameter) is not None
            for condition, arguments in own
        )
    ]

    def bound(condition: Term, argument: Term | None) -> Term | None:
        """A term of the outer definition that is no smaller than the argument."""
        if argument is None or argument not in _dependent(frame, [argument], frame.outputs):
            return argument
        for position in shrinking:
            if termination.depth_below(condition, argument, frame.parameters[position]) is not None:
                return actual[position]
        return None

    stand_ins: dict[Function, Callable[[Sequence[Term]], Term]] = {}
    for event, condition in events.of_kind(happened, Happening.RECURSED):
        assert isinstance(event.subject, tuple)
        outer, arguments = event.subject
        if outer is not frame:
            bounds = tuple(bound(condition, argument) for argument in arguments)
            outer.entangled |= bounds != arguments
            evaluator.emit(event._replace(subject=(outer, bounds)))
            crash = Event(Happening.CRASH, subject=outer, certainty=events.Certainty.MAYBE)
            evaluator.emit(crash, outer.flag(outer.crashes))
            looping = Event(Happening.ENDLESS, f"`{outer.name}`", outer.target.site.span)
            evaluator.emit(looping, terms.negate(outer.flag(outer.ends)))
            stand_ins |= {outer.crashes: _constant(FALSE), outer.ends: _constant(TRUE)}
    if not stand_ins:
        return happened
    rest: Events = {}
    for event, condition in happened.items():
        events.add(rest, event, replace_calls(condition, stand_ins))
    return rest


def _not_its_own(evaluator: "Evaluator", frame: Frame, happened: Events) -> Events:
    """Leave out the calls and constructions that a top-level function's own checks cover."""
    definition = frame.target.definition
    if definition.is_library or not definition.is_global:
        return happened
    layout, name = evaluator.layout, definition.binding.name
    is_loose = any(map(layout.takes_loose, layout.signature(definition.binding.type)[0]))
    if is_loose and evaluator.program.specification(name) is None:
        return happened

    def is_own(event: Event) -> bool:
        if event.kind not in (Happening.REQUIRED, Happening.BUILT) or event.span is None:
            return False
        if is_loose and event.kind is Happening.BUILT:
            return False
        if isinstance(event.subject, Requirement) and evaluator.depends_on_caller(
            event.subject.function, definition.binding.name
        ):
            return False
        root = evaluator.program.root_at(event.span)
        return root is not None and root.binding == definition.binding.name

    return {event: condition for event, condition in happened.items() if not is_own(event)}


def _settle_flag(body: Term, function: Function, value: Term) -> Term:
    return replace_calls(
        body, {function: lambda arguments: terms.call(function, arguments) if arguments else value}
    )


def close(
    evaluator: "Evaluator",
    frame: Frame,
    bodies: Sequence[Term],
    happened: Events,
    actual: Sequence[Term],
    show: Callable[[Mapping[Term, int], Sequence[int]], str | None],
) -> Summary:
    """See Note [Definitions]. `show` is given the places of lifted terms and of the parameters."""
    happened = _pass_outward(evaluator, frame, _not_its_own(evaluator, frame, happened), actual)
    calls = [call for call in _calls(frame, happened) if call[0] is not FALSE]
    ends_by_itself = termination.is_structural(frame.parameters, calls)
    members = dict(zip(frame.outputs, map(tidy, bodies), strict=True))

    crash = events.when(happened, Happening.CRASH)
    given = [c for e, c in events.of_kind(happened, Happening.ASSUMED) if not e.subject]
    if (
        crash is not FALSE
        and tidy(replace_calls(crash, {frame.crashes: _constant(FALSE)})) is not FALSE
    ):
        crash = _settle_flag(crash, frame.crashes, TRUE) if frame.parameters else crash
        members[frame.crashes] = tidy(terms.conjoin(crash, *map(terms.negate, given)))
    loop = events.when(happened, Happening.LOOP, Happening.ENDLESS)
    if ends_by_itself:
        loop_elsewhere = tidy(replace_calls(loop, {frame.ends: _constant(TRUE)}))
    if not ends_by_itself or loop_elsewhere is not FALSE:
        loop = _settle_flag(loop, frame.ends, FALSE) if frame.parameters else loop
        members[frame.ends] = tidy(terms.negate(loop))

    direct = [
        Recursion(condition, tuple(a for a in arguments if a is not None))
        for condition, arguments in calls
        if not frame.entangled
    ]
    requirements = _requirements(frame, happened, direct, members)
    unneeded = {frame.crashes: _constant(FALSE), frame.ends: _constant(TRUE)}
    unneeded = {function: value for function, value in unneeded.items() if function not in members}
    members = {function: replace_calls(body, unneeded) for function, body in members.items()}
    made = _define(evaluator, frame, members, direct, ends_by_itself, show)

    result = _other_events(frame, happened)
    for event, function in requirements.items():
        events.add(result, event, made[function])
    if frame.crashes in made:
        crashes = (event for event, _ in events.of_kind(happened, Happening.CRASH))
        reasons = (e._replace(subject=None) for e in crashes if not isinstance(e.subject, Frame))
        reason = next(reasons, Event(Happening.CRASH, f"a crash in `{frame.name}`"))
        if frame.target.definition.is_library and reason.span == frame.target.site.span:
            reason = reason._replace(span=None)
        certainty = max(e.certainty for e, _ in events.of_kind(happened, Happening.CRASH))
        events.add(result, reason._replace(certainty=certainty), made[frame.crashes])
    if frame.ends in made:
        surely = not any(events.of_kind(happened, Happening.ENDLESS))
        kind = Happening.LOOP if surely else Happening.ENDLESS
        definition = frame.target.definition
        span = None if definition.is_library else definition.binding.span
        events.add(result, Event(kind, f"`{frame.name}`", span), terms.negate(made[frame.ends]))
    return Summary(frame.parameters, [made[output] for output in frame.outputs], result)


def _requirements(
    frame: Frame, happened: Events, direct: Sequence[Recursion], members: dict[Function, Term]
) -> dict[Event, Function]:
    """A predicate for each precondition that some round may fail, and for what rounds assume."""
    found: dict[Event, Function] = {}
    for event, condition in events.of_kind(happened, Happening.REQUIRED):
        assert isinstance(event.subject, Requirement)
        event = event._replace(subject=event.subject._replace(condition=None))
        function = found.setdefault(event, Function(f"{frame.name}_misuses", (), sorts.BOOL))
        members[function] = terms.disjoin(members.get(function, FALSE), tidy(condition))
    for event, condition in events.of_kind(happened, Happening.ASSUMED):
        if not event.subject and not frame.entangled:
            function = found.setdefault(event, Function(f"{frame.name}_misled", (), sorts.BOOL))
            members[function] = terms.disjoin(members.get(function, FALSE), tidy(condition))
    for function in found.values():
        if members[function] is not FALSE:
            later = [terms.conjoin(c.condition, terms.call(function, c.arguments)) for c in direct]
            members[function] = (
                TRUE if frame.entangled else terms.disjoin(members[function], *later)
            )
    return found


def _other_events(frame: Frame, happened: Events) -> Events:
    """These may happen in any round, whatever the arguments."""
    accounted = (
        *(Happening.CRASH, Happening.LOOP, Happening.ENDLESS),
        *(Happening.REQUIRED, Happening.ASSUMED, Happening.RECURSED, Happening.FORCED),
    )
    result: Events = {}
    for event in events.without(happened, *accounted):
        if event.kind is Happening.BUILT:
            event = event._replace(text=frame.name)
        if event.kind is not Happening.MET:
            events.add(result, event)
    return result


def _define(
    evaluator: "Evaluator",
    frame: Frame,
    members: dict[Function, Term],
    calls: Sequence[Recursion],
    total: bool,
    show: Callable[[Mapping[Term, int], Sequence[int]], str | None],
) -> dict[Function, Term]:
    """For each member, a term that calls the finished function on the frame's parameters."""
    own = list(members)
    parts = [*members.values(), *(t for call in calls for t in (call.condition, *call.arguments))]
    dependent = _dependent(frame, parts, own)
    outside = [*parts, *(a for t in terms.subterms(*parts) if t in dependent for a in t.arguments)]
    lifted = [t for t in dict.fromkeys(outside) if t not in dependent and _is_open(t)]
    if frame.entangled:
        return _define_in_place(frame, members, total and not lifted, bool(lifted))

    actual = [*frame.parameters, *lifted]
    formal = parameters_of([term.sort for term in actual])
    renaming, extra = dict(zip(actual, formal, strict=True)), formal[len(frame.parameters) :]

    def numbered(term: Term) -> Term:
        def to(position: int, result: Sort) -> Callable[[Sequence[Term]], Term]:
            member = evaluator.session.definitions.setdefault(
                (position, result), Function(f"member{position}", (), result)
            )
            return lambda arguments: terms.call(member, (*arguments, *extra))

        by = {function: to(position, function.result) for position, function in enumerate(own)}
        return replace_calls(terms.replace(term, renaming), by)

    bodies = [numbered(body) for body in members.values()]
    recursions = [
        Recursion(numbered(call.condition), (*map(numbered, call.arguments), *extra))
        for call in calls
    ]
    key = (
        tuple(function.name for function in own),
        formal,
        tuple(bodies),
        tuple(recursions),
        total,
    )
    if key not in evaluator.session.definitions:
        stand_ins = [evaluator.session.definitions[n, f.result] for n, f in enumerate(own)]
        group = _Group(own, stand_ins, formal, bodies, recursions)
        guard = None if total else own.index(frame.ends)
        made = group.finish(guard, len(frame.outputs))
        for function, kept in made[: len(frame.outputs)]:
            places = {actual[position]: place for place, position in enumerate(kept)}
            written = [places[term] for term in frame.parameters if term in places]
            function.shown = show(places, written)
        evaluator.session.definitions[key] = made
    result = {}
    for member, (function, kept) in zip(own, evaluator.session.definitions[key], strict=True):
        is_recursive = not _dependent_calls(members[member], own).isdisjoint(own)
        arguments = [actual[position] for position in kept]
        result[member] = terms.call(function, arguments) if is_recursive else members[member]
    return result


def _is_open(term: Term) -> bool:
    return any(part.op is Op.VARIABLE for part in terms.subterms(term))


def _dependent_calls(body: Term, among: Sequence[Function]) -> set[Function]:
    return {part.head for part in terms.subterms(body) if part.op is Op.CALL and part.head in among}


def _define_in_place(
    frame: Frame, members: dict[Function, Term], total: bool, is_open: bool
) -> dict[Function, Term]:
    """Other definitions already name the stand-ins. What cannot be closed stays undefined."""
    for function, body in members.items():
        function.parameters = tuple(frame.parameters)
        if total or (not is_open and function not in frame.outputs):
            function.body = body
    return {function: terms.call(function, frame.parameters) for function in members}


class _Group(NamedTuple):
    members: Sequence[Function]
    stand_ins: Sequence[Function]
    parameters: Sequence[Term]
    bodies: Sequence[Term]
    recursions: Sequence[Recursion]

    def _recursions_of(self, position: int) -> list[Recursion]:
        called = {
            part.arguments
            for part in terms.subterms(self.bodies[position])
            if part.op is Op.CALL and part.head is self.stand_ins[position]
        }
        # Tidying may have rewritten the arguments, so any call at all keeps them all.
        return list(self.recursions) if called else []

    def _needed(self) -> list[list[int]]:
        """The parameters on which each member depends."""
        needed: list[set[int]] = [set() for _ in self.members]
        places = {parameter: n for n, parameter in enumerate(self.parameters)}
        changed = True
        while changed:
            changed = False
            for position, body in enumerate(self.bodies):
                pending, seen = [body], set()
                for call in self._recursions_of(position):
                    pending += [call.condition, *(call.arguments[n] for n in needed[position])]
                while pending:
                    part = pending.pop()
                    if part in seen:
                        continue
                    seen.add(part)
                    if part.op is Op.CALL and part.head in self.stand_ins:
                        pending += [
                            part.arguments[n] for n in needed[self.stand_ins.index(part.head)]
                        ]
                    else:
                        pending += part.arguments
                found = {places[part] for part in seen if part in places}
                changed |= found != needed[position]
                needed[position] = found
        return [sorted(found) for found in needed]

    def finish(self, guard: int | None, outputs: int) -> list[tuple[Function, list[int]]]:
        everything = list(range(len(self.parameters)))
        kept = self._needed() if guard is None else [everything] * len(self.members)
        functions = [
            Function(member.name, tuple(self.parameters[n] for n in places), member.result)
            for member, places in zip(self.members, kept, strict=True)
        ]

        def to(function: Function, places: list[int]) -> Callable[[Sequence[Term]], Term]:
            return lambda arguments: terms.call(function, [arguments[n] for n in places])

        by = {
            s: to(f, places) for s, f, places in zip(self.stand_ins, functions, kept, strict=True)
        }
        for position, function in enumerate(functions):
            function.body = replace_calls(self.bodies[position], by)
            function.well_founded = guard is None
            function.ends = functions[guard] if guard is not None and position < outputs else None
            function.recursions = tuple(
                Recursion(
                    replace_calls(call.condition, by),
                    tuple(replace_calls(call.arguments[n], by) for n in kept[position]),
                )
                for call in (self._recursions_of(position) if guard is None else self.recursions)
            )
        return list(zip(functions, kept, strict=True))
