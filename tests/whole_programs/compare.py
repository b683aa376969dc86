"""Asks stmcheck about programs, and GHC whether it is right."""

import re
import shutil
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from stmcheck.analysis import apply_edits
from stmcheck.report import Check, CheckKind, Diagnostic, Severity, Verdict
from whole_programs.generate import Program
from whole_programs.ghci import Run, write

COMMITTING = (CheckKind.TRANSACTION, CheckKind.OPERATION)
GENERATOR_FAULT = "fault of the generator"


@dataclass(frozen=True, slots=True)
class Fixed:
    kind: str
    title: str
    files: dict[str, str]
    run: Run | None = None


@dataclass(frozen=True, slots=True)
class Result:
    program: Program
    checks: tuple[Check, ...]
    diagnostics: tuple[Diagnostic, ...]
    fixes: tuple[Fixed, ...] = ()
    error: str | None = None  # an exception from stmcheck
    run: Run | None = None

    @property
    def verdict(self):
        return str(max((check.verdict for check in self.checks), default="unchecked"))

    @property
    def disagreements(self):
        """The kind of each, and what is wrong."""
        found = {}
        texts = [self.error or "", *(c.reason for c in self.checks)]
        for text in [*texts, *(d.message for d in self.diagnostics)]:
            if "internal error" in text:
                found["internal error"] = text
        run, is_safe = self.run, self.program.recipe.safe
        if run.ending != "ends" or (is_safe and run.fault):
            return found | {GENERATOR_FAULT: f"it {run.ending}: {run.fault} {run.output}"}
        for diagnostic in self.diagnostics:
            if diagnostic.code == "annotation" and diagnostic.severity is Severity.ERROR:
                found["annotation refused"] = diagnostic.message
        if run.fault and (kind := self._miss(run.fault)):
            found[kind] = f"GHC sees a bad {run.fault.what} at {run.fault.file}:{run.fault.line}"
        for check in self.checks:
            if is_safe and check.verdict is Verdict.VIOLATED:
                found["false violated"] = f"{_place(check)}: {check.reason}"
        for fix in self.fixes:
            if fix.run.ending != "ends":
                found[f"{fix.kind} fix {fix.run.ending}"] = f"{fix.title} {fix.run.output}".strip()
        return found

    def _miss(self, fault):
        """The first fault starts from a sound state, so no earlier finding can excuse its proof."""
        alarms = [d for d in self.diagnostics if d.severity in (Severity.ERROR, Severity.WARNING)]
        if not alarms:
            return "exits 0"
        involved = [c for c in self.checks if c.name not in self.program.bystanders]
        if fault.what in ("commit", "crash"):
            own = [c for c in involved if c.kind in COMMITTING and _place(c) == _place_of(fault)]
            answerable = own or [c for c in involved if c.kind in (*COMMITTING, CheckKind.ESCAPE)]
            if not own:  # the invariant as a whole may be out of reach
                answerable += [c for c in involved if c.kind is CheckKind.CONSTRUCTION]
        else:
            own, answerable = [], [c for c in involved if c.kind in (fault.what, CheckKind.ESCAPE)]
        if any(check.verdict is not Verdict.PROVED for check in answerable):
            return None
        return "masked wrong proof" if own else "masked missing check"

    def describe(self):
        lines = [f"{kind}: {what}" for kind, what in self.disagreements.items()]
        lines += [str(self.program.recipe)]
        lines += [f"  {_place(c)} {c.kind} {c.verdict}: {c.reason}" for c in self.checks]
        return "\n".join(lines)

    def save(self, folder):
        write(folder, self.program.plain | {"README": self.describe() + "\n"})
        write(folder.with_name(f"{folder.name}-watched"), self.program.watched)
        for number, fix in enumerate(self.fixes):
            if fix.run.ending != "ends":
                write(folder.with_name(f"{folder.name}-{fix.kind}-{number}"), fix.files)


def _place(check):
    return f"{Path(check.span.path).name}:{check.span.line}"


def _place_of(fault):
    return f"{fault.file}:{fault.line}"


def ask(analysis, folder, program, with_fixes):
    """What stmcheck says of a program, which it sees as a package on disk."""
    home = Path(tempfile.mkdtemp(dir=folder))
    write(home, program.plain)
    paths = [home / name for name in program.plain if name.endswith(".hs")]
    try:
        report = analysis.check(paths)
        flagged = {diagnostic.span.path for diagnostic in report.diagnostics if with_fixes}
        fixes = [
            Fixed(str(fix.kind), fix.title, _edited(program.plain, path.name, fix.edits))
            for path in paths
            if str(path) in flagged
            for fix in analysis.fixes(path, report)
        ]
        return Result(program, report.checks, report.diagnostics, tuple(fixes))
    except Exception as error:
        return Result(program, (), (), error=f"internal error: {error!r}")
    finally:
        shutil.rmtree(home)


def _edited(files, name, edits):
    return files | {name: apply_edits(files[name], edits)}


def run_all(ghci, results):
    """Adds GHC's answers, for the programs and for their fixes."""
    texts = [t for r in results for t in (r.program.watched, *(fix.files for fix in r.fixes))]
    runs = iter(ghci.run(texts))
    return [
        replace(r, run=next(runs), fixes=tuple(replace(fix, run=next(runs)) for fix in r.fixes))
        for r in results
    ]


def doubts(result):
    """Why checks are `unknown`, without the names."""
    unknown = [check for check in result.checks if check.verdict is Verdict.UNKNOWN]
    return {f"{check.kind}: {re.sub('`[^`]*`', '`_`', check.reason)[:150]}" for check in unknown}
