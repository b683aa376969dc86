"""Tries the proposed clauses on the whole project, alone or together with a refused merge."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from stmcheck.edits import Edit, Fix, FixKind, moved_down
from stmcheck.engine.report_assembly import Report
from stmcheck.engine.runner import Runner, report_on
from stmcheck.engine.trying_edits import Trial, trial_outlines, with_edits
from stmcheck.features.fixes import merging
from stmcheck.features.fixes.clauses.host import Clause, Host
from stmcheck.features.fixes.clauses.tasks import DescribeHost, KeepsClauses, ProposeClauses
from stmcheck.features.fixes.merge_rewrite import Merge
from stmcheck.features.fixes.merging import TO_BE_PROVED, Merges
from stmcheck.features.fixes.tasks import ForeseeMerges
from stmcheck.report import Check, CheckKind, Verdict
from stmcheck.span import Span
from stmcheck.workers.worker import Failure

# For one file.
MOST_SURVEYS = 6
MOST_TRIALS = 8
MOST_FILES = 40  # that can reach the variables
MOST_UNITS = 150  # of the project, that a trial goes through
MOST_DISTANT_UNITS = 12  # in a survey, besides those of the file and of the invariant's


def missing_clauses(
    runner: Runner,
    report: Report,
    path: str,
    imports: Mapping[str, frozenset[str]],
    failing: Mapping[Span, Check],
    merges: Merges | None,
) -> list[Fix]:
    """`imports` has all that each file of the project imports. `merges` are the file's own."""
    if merges is None:
        split = (c for c in failing.values() if c.kind is CheckKind.TRANSACTION)
        words = {check.span: {check.span} for check in split if check.may_lack_a_clause}
        merges = (
            merging.merges(runner, report, path, TO_BE_PROVED, words, lambda _: True)
            if words
            else Merges()
        )
    search = _Search(runner, report, path, merges.text, imports, failing)
    search.settled.update(merges.served)
    for annotation in dict.fromkeys(i for check in failing.values() for i in check.invariants):
        search.alone(annotation, [at for at, c in failing.items() if annotation in c.invariants])
    for merge, check in merges.violated:
        for annotation in check.invariants if failing.keys() & merge.words else ():
            search.with_merge(annotation, merge)
    return search.fixes


@dataclass
class _Search:
    runner: Runner
    report: Report
    path: str
    text: str  # that the merges are edits to
    imports: Mapping[str, frozenset[str]]
    failing: Mapping[Span, Check]
    fixes: list[Fix] = field(default_factory=list)
    settled: set[Span] = field(default_factory=set)
    _surveyed: set[object] = field(default_factory=set)
    _trials: int = 0
    _baselines: dict[tuple[str, ...], Report] = field(default_factory=dict)

    def alone(self, annotation: Span, places: Collection[Span]) -> None:
        wanted = [place for place in places if place not in self.settled]
        if not wanted or (host := self._host(annotation)) is None:
            return
        # A variable that `in f` leaves out is not followed, and so gives no counterexample.
        if not host.subject.function:
            wanted = [at for at in wanted if self.failing[at].verdict is Verdict.VIOLATED]
        tried = set()
        for place, clauses in self._proposals(host, wanted, None).items() if wanted else ():
            for clause in clauses:
                if place not in self.settled and clause not in tried:
                    tried.add(clause)
                    self._try(host, clause, None)

    def with_merge(self, annotation: Span, merge: Merge) -> None:
        """`annotation` is its place in the merged text."""
        if self.settled.intersection(merge.words):
            return
        known = (each for check in self.report.checks for each in check.invariants)
        original = next((each for each in known if _moved(each, merge.edits) == annotation), None)
        if original is None or (host := self._host(original)) is None:
            return
        for clauses in self._proposals(host, [merge.merged_word], merge).values():
            for clause in clauses:
                if not self.settled.intersection(merge.words):
                    self._try(host, clause, merge)

    def _host(self, annotation: Span) -> Host | None:
        if len(self._surveyed) >= MOST_SURVEYS or self._trials >= MOST_TRIALS:
            return None
        examples = (c.counterexample for c in self.report.checks if c.counterexample)
        names = " ".join(name for example in examples for name, _ in example.before)
        host = self.runner.run_one(
            DescribeHost(annotation, frozenset(re.findall(r"[\w']+", names)))
        )
        return host if isinstance(host, Host) and host.subject.variables else None

    def _files(self, host: Host) -> tuple[str, ...]:
        users = (file for file, reach in self.imports.items() if reach & host.homes)
        return tuple(sorted({self.path, *host.homes, *users}))

    def _edited(
        self, host: Host, clause: Clause, merge: Merge | None
    ) -> tuple[Runner, Sequence[Edit]]:
        edits, runner = (*(merge.edits if merge else ()), *host.edits(clause)), self.runner
        for path, text in {self.path: self.text, host.predicate.path: host.text}.items():
            if own := [edit for edit in edits if edit.span.path == path]:
                runner = with_edits(runner, path, text, own)
        return runner, edits

    def _proposals(
        self, host: Host, places: Sequence[Span], merge: Merge | None
    ) -> Mapping[Span, list[Clause]]:
        """See Note [Probes]."""
        subject = host.subject
        question = (
            subject.name,
            frozenset(each.name for each in subject.variables),
            host.homes,
            merge,
        )
        if question in self._surveyed:  # for another invariant on the same variables
            return {}
        self._surveyed.add(question)
        probed, edits = self._edited(host, Clause(*subject.probing_clauses()), merge)
        line = host.predicate.path, _moved(subject.spans[0], edits).line
        near, files = sorted({self.path, *host.homes}), self._files(host)

        def survey(paths: Sequence[str], distant: int) -> Mapping[Span, list[Clause]]:
            outlines = trial_outlines(probed, paths).values()
            units = dict.fromkeys(unit for outline in outlines for unit in outline.units)
            if len(units) > MOST_UNITS:
                return {}
            chosen = [unit for unit in units if unit.path in near]
            chosen += [unit for unit in units if unit.path not in near][:distant]
            found = probed.run_one(ProposeClauses(subject, line, tuple(chosen), frozenset(places)))
            return {} if isinstance(found, Failure) else found

        if len(files) > MOST_FILES:
            return {}
        # More code reaches more states, so it cannot help a clause that the nearest rules out.
        found = survey(near, 0)
        is_ruled_out = found.keys() == set(places) and not any(found.values())
        return (
            found if is_ruled_out or len(files) == len(near) else survey(files, MOST_DISTANT_UNITS)
        )

    def _baseline(self, files: tuple[str, ...]) -> Report:
        if files not in self._baselines:
            outlines = trial_outlines(self.runner, files)
            known = {u: found for u, found in self.report.units.items() if not found.unfinished}
            self._baselines[files] = report_on(self.runner, outlines, known)
        return self._baselines[files]

    def _try(self, host: Host, clause: Clause, merge: Merge | None) -> None:
        if self._trials >= MOST_TRIALS:
            return
        self._trials += 1
        files, (edited, edits) = self._files(host), self._edited(host, clause, merge)
        predicate = _moved(host.predicate, edits)
        trial = Trial(self._baseline(files), report_on(edited, trial_outlines(edited, files)))
        if not _is_harmless(trial, edits, merge, predicate):
            return
        # A check that fails anyway names one clause, and so says nothing of the new ones.
        failing_anyway = [
            KeepsClauses(unit, predicate, edited.effort, frozenset(places))
            for unit, found in trial.after.units.items()
            if (places := [c.span for c in found.checks if c.verdict is not Verdict.PROVED])
        ]
        if any(answer is not True for answer in edited.run(failing_anyway)):
            return
        proved = {
            c.span for c in trial.after.checks if c.verdict is Verdict.PROVED and c.can_commit
        }
        if merge is None:
            settles = tuple(at for at in self.failing if _moved(at, edits) in proved)
            if not self.settled.issuperset(settles):
                self._add(_fix(host, clause, self.path, settles, None))
        elif TO_BE_PROVED.judge(merge, trial) is None:
            outlooks = self.runner.run_one(ForeseeMerges(self.path, (merge.words,)))
            if not isinstance(outlooks, Failure):
                offer = merging.offer(merge, TO_BE_PROVED, outlooks[0])
                if isinstance(offer, merging.Offer):
                    self._add(_fix(host, clause, self.path, merge.words, offer.fix))

    def _add(self, fix: Fix) -> None:
        self.fixes.append(fix)
        self.settled.update(fix.settles)


def _moved(span: Span, edits: Sequence[Edit]) -> Span:
    return moved_down(span, [edit for edit in edits if edit.span.path == span.path])


def _is_harmless(trial: Trial, edits: Sequence[Edit], merge: Merge | None, predicate: Span) -> bool:
    """No check goes, gets worse or stops committing, and a new one is proved."""
    before, after = trial.before, trial.after
    if trial.breaks_something(()) or any(found.unfinished for found in after.units.values()):
        return False
    now = {(check.span, check.kind): check for check in after.checks}
    for old in before.checks:
        if merge and merge.span.contains(old.span):
            continue
        new = now.pop((_moved(old.span, edits), old.kind), None)
        if new is None and old.kind is CheckKind.CONSTRUCTION:
            # It stands at the annotation, or at the last of its variables to be made.
            own = (k for k, c in now.items() if any(i.contains(predicate) for i in c.invariants))
            place = next((k for k in own if k[1] is old.kind and now[k].name == old.name), None)
            new = now.pop(place) if place else None
        if new is None or new.verdict > old.verdict or (old.can_commit and new.can_commit is False):
            return False
    return all(check.verdict is Verdict.PROVED for check in now.values())


def _fix(
    host: Host, clause: Clause, path: str, settles: tuple[Span, ...], merge: Fix | None
) -> Fix:
    edits, text = host.edits(clause), clause.text
    added = f"`{text}` to the invariant"
    if unbound := host.unbound(clause):
        added += f" (and {', '.join(f'`{name}`' for name in unbound)} to its pattern)"
    title, outcome = f"Add `{text}` to the invariant", f"added `{text}` to the invariant"
    advice = f"The invariant lacks a clause. Add {added}"
    if merge:
        title += f", and {merge.title[0].lower()}{merge.title[1:]}"
        outcome += f", and {merge.outcome}"
        advice += f", and {merge.title[0].lower()}{merge.title[1:]}"
    advice += ": then this is proved, and no other check gets worse."
    here, elsewhere = (edits, ()) if host.predicate.path == path else ((), edits)
    here = (*(merge.edits if merge else ()), *here)
    return Fix(
        title, here, settles, FixKind.CLAUSE, True, outcome, elsewhere, text, advice, bool(merge)
    )
