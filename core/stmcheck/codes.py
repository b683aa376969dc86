"""The codes of diagnostics."""

from collections.abc import Mapping

from stmcheck.report import STALE_WRITE, Severity

UNPROVED = "unproved"
EXPOSED_STEP = "exposed-step"

# Each diagnostic code, with its usual severity and its meaning.
CODES: Mapping[str, tuple[Severity, str]] = {
    "invariant-broken": (Severity.ERROR, "An invariant can be left false."),
    "contract-broken": (Severity.ERROR, "A function can fail to meet its contract."),
    "precondition": (Severity.ERROR, "A call can fail to meet the callee's precondition."),
    "may-crash": (Severity.ERROR, "Checked code can crash, or store a crash in a variable."),
    "annotation": (Severity.ERROR, "An annotation is wrong, or a comment is nearly one."),
    UNPROVED: (Severity.WARNING, "A check is neither proved nor refuted."),
    "vacuous": (Severity.WARNING, "Nothing satisfies an invariant or a precondition."),
    "never-commits": (Severity.WARNING, "A transaction retries in every permitted state."),
    STALE_WRITE: (Severity.WARNING, "A value is written back from an earlier transaction."),
    "syntax": (Severity.WARNING, "A check may depend on Haskell that could not be read."),
    EXPOSED_STEP: (Severity.INFORMATION, "An exported STM function breaks an invariant alone."),
    "unused-ignore": (Severity.HINT, "An `ignore` hides nothing."),
}
