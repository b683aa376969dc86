"""Asks stmcheck for verdicts, and GHC whether they are right."""

import re
from dataclasses import dataclass

from oracle import ghc
from oracle.programs import Program
from stmcheck.report import Check, CheckKind, Verdict

STATES = 200
JUDGED = (CheckKind.TRANSACTION, CheckKind.OPERATION, CheckKind.CONTRACT)
CONTROLS = re.findall(
    r"\w+",
    "NUL SOH STX ETX EOT ENQ ACK a b t n v f r SO SI"
    " DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US",
)
OUTCOMES = {
    "may-crash": ("crashes", "stores-crash"),
    "invariant-broken": ("breaks",),
    "contract-broken": ("breaks",),
}


@dataclass(frozen=True, slots=True)
class Result:
    """`check` is None if stmcheck saw no guarded variable touched. `seen` is GHC's answer."""

    program: Program
    check: Check | None
    seen: list[str]

    @property
    def verdict(self):
        return str(self.check.verdict) if self.check else "unchecked"

    @property
    def disagreement(self):
        outcome = self.seen[0]
        if self.verdict == "violated":
            if outcome not in OUTCOMES.get(self.check.code, ()):
                return f"reported as {self.check.code}, but GHC says: {outcome}"
            return self._difference_after()
        # With no check, nothing is claimed about crashes; but nothing guarded may be spoilt.
        excused = {"proved": ["passes"], "unchecked": ["passes", "crashes"]}.get(self.verdict)
        if excused and outcome not in excused:
            return f"{self.verdict}, but GHC says: {' '.join(self.seen)}"
        return None

    def _difference_after(self):
        example = self.check.counterexample
        actual = dict(word.split("=", 1) for word in self.seen[1:])
        records = ghc.distinct_records(self.program, example)
        if actual and not example.after:
            return "it commits under GHC, but no state after is reported"
        for label, reported in example.after:
            field, _, record = label.partition(" ")
            places = [records.index(record)] if record in records else range(len(records))
            values = [actual.get(f"{place} {field}") for place in places]
            if not any(is_same_value(reported, value) for value in values):
                return f"`{label}` is reported to end as {reported}, but GHC says: {values}"
        return None

    def describe(self):
        world, check = self.program.world, self.check
        lines = [self.disagreement, world and world.source, self.program.source]
        lines += [check.reason, str(check.counterexample or "")] if check else []
        return "\n".join(filter(None, lines))


def numbered(text):
    """Control characters by number, as `show` has names for them."""
    names = "|".join(sorted(CONTROLS, key=len, reverse=True))
    text = re.sub(rf"\\({names})", lambda match: f"\\{CONTROLS.index(match[1])}", text)
    return text.replace("\\&", "")


def is_same_value(reported, actual):
    """GHC shows no part of a value that has an undefined or endless part."""
    return numbered(reported) == numbered(actual) or (
        actual in ("undefined", "_") and actual in reported
    )


def verdicts(analysis, path, batch):
    analysis.set_text(path, f"module Subject where\n{batch.declarations()}")
    report = analysis.check([path])
    unread = [d.message for d in report.diagnostics if d.code in ("annotation", "syntax")]
    if unread:
        raise ValueError(f"stmcheck could not read a batch: {unread}")
    worst_last = sorted(report.checks, key=lambda check: check.verdict)
    return {check.name: check for check in worst_last if check.kind in JUDGED}


def judge(oracle, batch, checks):
    jobs = {}
    for program in batch.programs:
        check = checks.get(program.name)
        if check and check.verdict is Verdict.VIOLATED:
            jobs[program.name] = ghc.on_counterexample(program, check.counterexample)
        else:
            jobs[program.name] = ghc.on_many_states(program, STATES)
    seen = oracle.run(batch, jobs)
    return [Result(p, checks.get(p.name), seen[p.name]) for p in batch.programs]
