"""What checking finds: plain data, which crosses process boundaries."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum
from typing import NamedTuple

from stmcheck.span import Span

STALE_WRITE = "stale-write"


class Verdict(IntEnum):
    """Ordered from best to worst."""

    PROVED = 0
    IGNORED = 1
    UNKNOWN = 2
    VIOLATED = 3

    def __str__(self) -> str:
        return self.name.lower()


class CheckKind(StrEnum):
    TRANSACTION = "transaction"
    OPERATION = "operation"
    CONSTRUCTION = "construction"
    CONTRACT = "contract"
    CALL = "call"
    ESCAPE = "escape"


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFORMATION = "information"
    HINT = "hint"


@dataclass(frozen=True, slots=True)
class Note:
    """A remark about another place. Text never holds a line number: places move."""

    span: Span
    text: str


@dataclass(frozen=True, slots=True)
class Counterexample:
    """Names and values, as Haskell. `after` is empty if nothing was committed."""

    arguments: tuple[tuple[str, str], ...]
    before: tuple[tuple[str, str], ...]
    after: tuple[tuple[str, str], ...]
    result: str | None = None
    path: tuple[Note, ...] = ()  # the reads, writes, branches and retries of the replay


@dataclass(frozen=True, slots=True)
class Interleaving:
    """How a split update goes wrong; see `stmcheck.story`."""

    rest: Note  # the later transaction of the same thread that would complete the update
    observer: Note | None = None  # another one in the program that reads the state


@dataclass(frozen=True, slots=True)
class Stages:
    """A transaction on its way to the solver, as Haskell.

    `pure_form` is None where none could be made; the last two, where nothing is checked.
    """

    pure_form: str | None
    opaque: tuple[str, ...] = ()
    wrapped: str | None = None
    simplified: str | None = None


@dataclass(frozen=True, slots=True)
class Check:
    """One verdict. `code` is that of the diagnostic that it earns, or None if it is proved."""

    kind: CheckKind
    span: Span
    name: str | None  # the enclosing top-level declaration
    verdict: Verdict
    code: str | None
    reason: str
    advice: str | None = None  # what the user can do about it
    clause: Note | None = None  # the clause of the invariant or contract that fails
    cause: Note | None = None  # where it crashes, or what could not be followed
    counterexample: Counterexample | None = None
    assumptions: tuple[str, ...] = ()
    invariants: tuple[Span, ...] = ()  # the annotations that it is checked against
    calls: tuple[Note, ...] = ()  # the calls that lead here, outermost first
    stages: Stages | None = None  # for transactions and operations
    can_commit: bool | None = None  # from some allowed state; None if not known
    may_block: bool = False  # it has a path that retries
    reads_state: bool = False  # it reads a guarded variable
    interleaving: Interleaving | None = None
    may_throw: bool = False  # it has a path that aborts with an exception

    @property
    def starts_from_any_state(self) -> bool:
        """That some invariants allow."""
        return self.kind in (CheckKind.TRANSACTION, CheckKind.OPERATION) and bool(self.invariants)

    @property
    def may_lack_a_clause(self) -> bool:
        """Whether it is violated from a state that a stronger invariant might rule out."""
        return self.verdict is Verdict.VIOLATED and self.starts_from_any_state


class Respelling(NamedTuple):
    written: str
    meant: str


@dataclass(frozen=True, slots=True)
class Diagnostic:
    span: Span
    name: str | None
    severity: Severity
    code: str
    message: str
    related: tuple[Note, ...] = ()
    respelling: Respelling | None = None  # what its "did you mean" proposes


@dataclass(frozen=True, slots=True)
class Findings:
    """Checks, the diagnostics that no verdict implies, and why some checks are missing, if so."""

    checks: tuple[Check, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    unfinished: str | None = None


@dataclass(frozen=True, slots=True)
class Explanation:
    """One `atomically`, with or without annotations."""

    span: Span  # of the word
    name: str | None
    stages: Stages
