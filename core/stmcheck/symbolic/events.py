"""What evaluation does besides giving a value.

Note [Events]
Evaluating an expression gives a value, which is right where all goes well, and a map from events
to the conditions under which they happen. The conditions count from the start of that expression
and not of the program, so a thunk is evaluated once and serves every path; a branch adds its own
condition to the events inside it. `BAD` is a CRASH or a REQUIRED event, and `UNR` an ASSUMED one.
"""

from collections.abc import Hashable, Iterator
from enum import Enum, IntEnum
from typing import NamedTuple, TypeAlias

from stmcheck.logic import terms
from stmcheck.logic.terms import FALSE, TRUE, Term
from stmcheck.span import Span
from stmcheck.typecheck.types import Type


class Happening(IntEnum):
    """The comment gives the meaning, then the event's `subject`."""

    CRASH = 0  # a Raised, if it is by `throw`
    LOOP = 1  # evaluation surely never gets past this point
    ENDLESS = 2  # a value may be infinite or never ready, though the program might get past it
    UNSUPPORTED = 3  # code that was not understood is run
    REQUIRED = 4  # a contract's condition fails; a Requirement
    ASSUMED = 5  # impossible; the function whose contract says so, if that has to be proved
    BUILT = 6  # a value with an invariant is constructed; the Data, or a Watch. A text names
    # the recursion in which that happens
    MET = 7  # a given value with an invariant is taken apart; the term and its variant
    HANDED = 8  # variables go where they cannot be followed; a Handover
    RELEASED = 9  # an action goes there; a Release
    RECURSED = 10  # the definition being made calls itself; its frame and the arguments
    REACHED = 11  # only inside `reify`: a term that holds cells, or an action and its type
    CHECKPOINT = 12  # a loop relies on the invariants; the state, and the heap that replaces it
    FORCED = 13  # the definition being made needs a parameter's value; the parameter
    OPAQUE = 14  # from here on, the condition is not kept: a name with no model is used
    TRUSTED = 15  # an assumption is made


class Certainty(IntEnum):
    SURE = 0
    MAYBE = 1  # it happens in something that the program might not force
    PROBED = 2  # it happens when a function is called on a variable that stands for any argument


class Event(NamedTuple):
    kind: Happening
    text: str = ""
    span: Span | None = None
    subject: Hashable = None
    certainty: Certainty = Certainty.SURE


class Receiver(Enum):
    STRANGER = "code that may do anything with the variables"
    PARAMETER = "a function that callers supply, and which they can follow"
    CALLER = "whoever called the declaration being followed"
    UNREAD_CODE = "code that can also take the project's records apart"
    BYSTANDER = "a function that is known to leave guarded variables alone"


class Handover(NamedTuple):
    term: Term
    receiver: Receiver = Receiver.STRANGER
    is_made: bool = False  # the term comes from a stranger, and is a value with an invariant


class Release(NamedTuple):
    action: Hashable
    type: Type
    receiver: Receiver | None  # None if the action goes nowhere, and is only looked into


Events: TypeAlias = dict[Event, Term]

UNDEFINED = (Happening.CRASH, Happening.LOOP, Happening.ENDLESS, Happening.UNSUPPORTED)


def add(events: Events, event: Event, condition: Term = TRUE) -> None:
    # A requirement that is seen to be met is still a check, to be reported as proved.
    if condition is FALSE and event.kind is not Happening.REQUIRED:
        return
    earlier = events.get(event)
    if event.kind >= Happening.OPAQUE:
        events[event] = TRUE
    elif earlier is None:
        events[event] = condition
    elif earlier is not condition and earlier not in terms.conjuncts(condition):
        events[event] = terms.disjoin(earlier, condition)


def add_all(events: Events, more: Events, guard: Term = TRUE) -> None:
    for event, condition in more.items():
        add(events, event, condition if guard is TRUE else terms.conjoin(guard, condition))


def of_kind(events: Events, *kinds: Happening) -> Iterator[tuple[Event, Term]]:
    return (item for item in events.items() if item[0].kind in kinds)


def when(events: Events, *kinds: Happening) -> Term:
    """The condition under which any event of these kinds happens."""
    if not events:
        return FALSE
    return terms.disjoin(*[condition for _, condition in of_kind(events, *kinds)])


def without(events: Events, *kinds: Happening) -> Events:
    return {event: condition for event, condition in events.items() if event.kind not in kinds}


def surely_stops(events: Events) -> Term:
    """A condition under which the real program, too, gets no further."""
    stopping = of_kind(events, Happening.CRASH, Happening.LOOP)
    return terms.disjoin(*[c for event, c in stopping if event.certainty is Certainty.SURE])


def speculative(events: Events, certainty: Certainty = Certainty.MAYBE) -> Events:
    """The events of something that was forced though the program might not force it."""
    result: Events = {}
    for event, condition in events.items():
        if event.kind in UNDEFINED:
            kind = Happening.ENDLESS if event.kind is Happening.LOOP else event.kind
            event = event._replace(kind=kind, certainty=max(certainty, event.certainty))
        if event.kind is not Happening.FORCED:
            add(result, event, condition)
    return result


def survivable(events: Events) -> Events:
    """The events of something under a handler, so that the program may get past its crashes."""
    result: Events = {}
    for event, condition in events.items():
        if event.kind is Happening.CRASH:
            event = event._replace(certainty=max(Certainty.MAYBE, event.certainty))
        add(result, event, condition)
    return result


class Truth(NamedTuple):
    """A condition's value, and what may keep it from yielding one.

    Crashes and loops are over-estimated, so "it yields True" has a strong and a weak reading.
    """

    value: Term
    events: Events

    def claimed(self) -> Term:
        """The strong reading, for something to be shown whatever the probes are."""
        return terms.conjoin(terms.negate(when(self.events, *UNDEFINED)), self.value)

    def premise(self) -> Term:
        """The strong reading, for the left of an implication."""
        undefined = of_kind(self.events, *UNDEFINED)
        probed = any(event.certainty is Certainty.PROBED for event, _ in undefined)
        return FALSE if probed else self.claimed()

    def assumed(self) -> Term:
        """The weak reading."""
        return terms.conjoin(terms.negate(surely_stops(self.events)), self.value)

    def proved(self) -> Term:
        """What a proved contract says: no crash, and True unless evaluation does not end."""
        crashes = of_kind(self.events, Happening.CRASH)
        unfinished = when(self.events, Happening.LOOP, Happening.ENDLESS, Happening.UNSUPPORTED)
        return terms.conjoin(
            *[terms.negate(c) for event, c in crashes if event.certainty is not Certainty.PROBED],
            terms.disjoin(unfinished, self.value),
        )
