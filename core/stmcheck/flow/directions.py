"""What the flow analysis tells the symbolic walk of one declaration: plain data."""

from enum import StrEnum
from typing import NamedTuple

from stmcheck.span import Span


class Purpose(StrEnum):
    """Why a declaration is followed, which decides how far."""

    CHECKS = "checks"
    CONTRACT = "contract"  # any call may crash, so none is passed by
    SEARCH = "search"  # for a lost update or a crashing argument: deep calls are passed by
    EXPLAINING = "explaining"  # only its own transactions are wanted


class Danger(StrEnum):
    WRITE = "write"
    HANDOVER = "handover"  # to code that may keep the variable, which is for the walk to judge
    OPAQUE = "opaque"  # an action out of reach is given what may be a variable
    DERIVED = "derived"  # an instance with no code builds or unwraps a value with an invariant
    EARLY_COMMIT = "early commit"  # transactions are run in a monad in which a part may commit
    RETURNED = "returned"  # by a method of a class out of sight, to callers that cannot be listed


class Hop(NamedTuple):
    """A call on the way to a write."""

    span: Span
    callee: str
    is_method: bool = False


class Write(NamedTuple):
    """A place that may change a guarded variable, and so must end up in a check."""

    span: Span
    danger: Danger
    variable: str  # as the invariant calls it
    declaration: str  # around `span`, as reports show it
    route: tuple[Hop, ...] = ()  # from the declaration that answers for it
    forks: tuple[Span, ...] = ()  # where that declaration starts threads that may run it


class Directions(NamedTuple):
    """Functions go by their bindings. With none listed, the walk decides by what it sees."""

    purpose: Purpose = Purpose.CHECKS
    enter: frozenset[str] = frozenset()  # what they do here depends on this declaration
    harmless: frozenset[str] = frozenset()  # handed a guarded variable, they leave it alone
    writes: tuple[Write, ...] = ()
    callers_follow: bool = True  # a private function's callers go into it


EXPLAINING = Directions(Purpose.EXPLAINING)
