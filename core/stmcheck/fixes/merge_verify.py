"""Decides, from the checks of the edited text, whether a merge may be offered."""

from collections.abc import Sequence

from stmcheck.fixes.edit import Fix
from stmcheck.fixes.merge_rewrite import Merge
from stmcheck.report import Check, CheckKind, Verdict


def verified_fix(merge: Merge, before: Sequence[Check], after: Sequence[Check]) -> Fix | None:
    """The merged transaction must be proved and able to commit, and nothing else get worse."""
    merged = [check for check in after if check.span == merge.merged_word]
    if not any(check.kind is CheckKind.TRANSACTION and check.can_commit for check in merged):
        return None
    if any(check.verdict is not Verdict.PROVED for check in merged):
        return None
    others = [check for check in before if check.span not in merge.words]
    if _failures(after) > _failures(others):
        return None
    title = f"Merge these {len(merge.words)} transactions into one"
    return Fix(title, (merge.edit,), merge.words, is_preferred=True)


def _failures(checks: Sequence[Check]) -> int:
    return sum(check.verdict >= Verdict.UNKNOWN for check in checks)
