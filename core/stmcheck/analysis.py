"""The one API: texts in; checks, diagnostics, pure forms and edits out.

    with Analysis() as analysis:
        analysis.set_text("Bank.hs", text)
        report = analysis.check(["Bank.hs"])

Every method may be called from any thread. A request is about the texts as they are when it is
made, and blocks until it is answered; setting its `cancel` event makes it raise `CancelledError`.
"""

import os
import threading
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Self, TypeVar

from stmcheck.edits import Edit, Fix, FixKind, MergeOffer, apply_edits, split_lines
from stmcheck.engine.applying_settings import combined, configured, group_by_settings
from stmcheck.engine.cache.digests import digest_of
from stmcheck.engine.cache.folder import usual_cache_folder
from stmcheck.engine.database import Database
from stmcheck.engine.edit_worker import ExpressLane
from stmcheck.engine.outline import Outline
from stmcheck.engine.planning import ListProject, Plan, unplanned
from stmcheck.engine.progress import Progress, Tally
from stmcheck.engine.recheck import Interim, Recheck
from stmcheck.engine.report_assembly import Report
from stmcheck.engine.runner import Runner, report_on
from stmcheck.features.complete.answers import Completions, Invariants, Meaning, NameKind
from stmcheck.features.explain import request
from stmcheck.features.explain.request import ExplainError
from stmcheck.features.reproduce.request import ReproduceError, Reproducer, reproduce, violations_at
from stmcheck.features.suggest.answers import SuggestError, Suggestion, insertions
from stmcheck.guessing.subject import Subject
from stmcheck.report import Check, Explanation, Stages, Verdict
from stmcheck.settings import Settings, SettingsError, SettingsFinder
from stmcheck.span import Span
from stmcheck.syntax.source import SourceError, read_source
from stmcheck.verdicts.internal_errors import note_error
from stmcheck.workers.deep_stack import call_with_deep_stack
from stmcheck.workers.pool import CancelledError, Pool, Priority, Stop, core_count, never
from stmcheck.workers.worker import Failure
from stmcheck.workers.workspace import Snapshot, Workspace

if TYPE_CHECKING:
    from stmcheck.features.fixes.merging import Merges

__all__ = [
    "Analysis",
    "CancelledError",
    "Completions",
    "Edit",
    "ExplainError",
    "Fix",
    "FixKind",
    "Interim",
    "Invariants",
    "Meaning",
    "MergeOffer",
    "NameKind",
    "Progress",
    "Report",
    "ReproduceError",
    "Reproducer",
    "Settings",
    "SettingsError",
    "Subject",
    "SuggestError",
    "Suggestion",
    "UnreadableFileError",
    "apply_edits",
    "canonical_path",
    "insertions",
    "split_lines",
    "usual_cache_folder",
]

MOST_WORKERS = 16
GOAL_SECONDS = 30.0
_MOST_FILES_FOR_A_CLAUSE = 300  # each must be indexed, to know which can bear on it

T = TypeVar("T")
Path = str | os.PathLike[str]


class UnreadableFileError(Exception):
    """A file is missing, too large or not text. The message is to follow its name."""


class _StoppedError(Exception):
    pass


_Advice = tuple[tuple[Span, str, bool], ...]  # each with whether it is an offer
_Fixes = tuple[Fix, ...]


def _advice_key(report: Report, path: str, effort: int, settings: Settings) -> bytes:
    """Empty if the report may differ next time. A trial depends on no more than the report."""
    outline = report.outlines.get(path)
    if outline is None or any(findings.unfinished for findings in report.units.values()):
        return b""
    keys = [unit.key and unit.key.whole for unit in outline.units]
    failing = [(d.span, d.code) for d in report.diagnostics if d.span.path == path]
    return digest_of(outline.digest, keys, failing, effort, settings.budget) if all(keys) else b""


def canonical_path(path: Path) -> str:
    """A path as spans have it."""
    return os.path.abspath(path)


class Analysis:
    def __init__(
        self,
        *,
        workers: int | None = None,
        effort: int = 1,
        goal_seconds: float = GOAL_SECONDS,
        fork: bool = False,
        remember: bool = True,
        cache: Path | None = None,
    ) -> None:
        """Workers, one for each core, start when there is first something to prove.

        `effort` scales the prover's budget; `goal_seconds` is the last resort against a goal that
        overruns it. `fork` saves start-up time on Linux, in a process that has no other threads.
        With `remember`, a check proves again only what a change may bear on. What is remembered
        is also kept in the folder `cache`, if one is given; see `usual_cache_folder`.
        """
        self._worker_count = workers or min(core_count(), MOST_WORKERS)
        self._effort = effort
        self._goal_seconds = goal_seconds
        self._fork = fork
        self._finder = SettingsFinder()
        self._snapshot = Snapshot()
        self._snapshot_lock = threading.Lock()
        self._pool: Pool | None = None
        self._cache = canonical_path(cache) if cache is not None and remember else None
        self._memory = Database() if remember else None
        if self._memory:
            self._memory.use_disk(self._cache)
        self._express: ExpressLane | None = None
        self._checked_before: set[str] = set()
        self._last_merges: tuple[Report, str, Merges] | None = (
            None  # the search for clauses goes on
        )
        self._closed = False
        self._workspace = Workspace()
        self._workspace_snapshot = self._snapshot
        self._workspace_lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """End the workers, and cancel the requests that wait for them."""
        self._closed = True
        if self._pool:
            self._pool.close()
        if self._express:
            self._express.close()

    def set_text(self, path: Path, text: str | None) -> None:
        """Use a text in place of the file; None goes back to the file."""
        with self._snapshot_lock:
            self._snapshot = self._snapshot.with_text(canonical_path(path), text)

    def file_changed(self, path: Path) -> None:
        """A file on disk was created, changed or deleted. Until told, each is read only once."""
        with self._snapshot_lock:
            self._snapshot = self._snapshot.with_file_changed(canonical_path(path))
            self._finder.file_changed(canonical_path(path))

    def text(self, path: Path) -> str:
        """The text that spans refer to. Raises `UnreadableFileError`."""
        snapshot, name = self._snapshot, canonical_path(path)
        if name in snapshot.buffers:
            return snapshot.buffers[name]
        try:
            return read_source(name).text
        except SourceError as error:
            raise UnreadableFileError(error.reason) from error

    def settings(self, path: Path) -> Settings:
        """Those of the nearest `stmcheck.toml` above a file. Raises `SettingsError`."""
        return self._finder.settings(canonical_path(path))

    def check(
        self,
        paths: Iterable[Path],
        *,
        cancel: threading.Event | None = None,
        progress: Callable[[Progress], None] | None = None,
        interim: Callable[[Interim], None] | None = None,
        stop: Stop = never,
    ) -> Report:
        """Report on these files alone, each under its own settings, which may exclude it.

        One that cannot be read, or whose settings cannot, gets a diagnostic. `progress` is called
        after each piece of work and about ten times a second between them, from any one thread.
        `interim` is told what has been found so far, whenever the rest keeps that waiting.
        Once `stop` gives a reason, what is not decided is reported as `unknown`, for that reason.
        """
        texts = self._snapshot
        groups, skipped = group_by_settings(self._finder, dict.fromkeys(map(canonical_path, paths)))
        reading = Tally("reading", sum(map(len, groups.values())), progress)
        express = self._express_runner(texts, groups, cancel)
        express = express and replace(express, stop=stop)
        runners = {
            settings: self._runner(
                replace(texts, settings=settings), cancel, Priority.BACKGROUND, stop
            )
            for settings in groups
        }
        planned = {
            settings: self._outlines(runners[settings], names, reading, express)
            for settings, names in groups.items()
        }
        units = [
            {u for each in outlines.values() for u in each.units} for outlines in planned.values()
        ]
        proving = Tally("proving", sum(map(len, units)), progress)
        reports = []
        for settings, outlines in planned.items():
            runner, known = replace(runners[settings], advance=proving.advance), None
            if self._memory:
                try:
                    known = Recheck(runner, outlines, self._memory, interim).run(express)
                finally:
                    self._memory.flush()
            reports.append(configured(report_on(runner, outlines, known), settings))
        report = combined(reports, skipped)
        self._checked_before.update(unit.path for unit in report.units)
        return report

    def _express_runner(
        self,
        texts: Snapshot,
        groups: Mapping[Settings, Sequence[str]],
        cancel: threading.Event | None,
    ) -> Runner | None:
        """Only for one unsaved text, which has had something to prove before."""
        files = [(settings, path) for settings, paths in groups.items() for path in paths]
        if len(files) != 1 or not self._memory or self._fork or self._worker_count == 1:
            return None
        settings, path = files[0]
        if path not in texts.buffers or path not in self._checked_before:
            return None
        usual = self._runner(replace(texts, settings=settings), cancel, Priority.INTERACTIVE)
        if self._express is None:
            with self._workspace_lock:
                if self._closed:
                    raise CancelledError
                self._express = self._express or ExpressLane(self._goal_seconds)
        return self._express.runner(usual, path)

    def explain(
        self, path: Path, line: int | None = None, *, cancel: threading.Event | None = None
    ) -> list[Explanation]:
        """Each `atomically`; for a line, those that cover it, or else those of its declaration.

        Raises `ExplainError` if the file cannot be read.
        """
        return [found for found, _ in self.explain_with_extents(path, line, cancel=cancel)]

    def explain_with_extents(
        self, path: Path, line: int | None = None, *, cancel: threading.Event | None = None
    ) -> list[tuple[Explanation, Span]]:
        """As `explain`, with the source that each transaction takes up."""
        runner = self._runner(self._snapshot_for(path), cancel, Priority.INTERACTIVE)
        return request.explain(runner, canonical_path(path), line)

    def fixes(
        self,
        path: Path,
        report: Report | None = None,
        *,
        at: Span | None = None,
        kinds: Collection[FixKind] = tuple(FixKind),
        refused: Callable[[str], None] = lambda _: None,
        cancel: threading.Event | None = None,
    ) -> list[Fix]:
        """The fixes of a file, or those on the lines of `at`; merges first. They may overlap.

        Pass the file's report, if the texts have not changed since, to save checking again.
        `refused` is told why a guard that would be proved is not offered, and what to do instead.
        """
        from stmcheck.features.fixes import request

        start = partial(self._runner, self._snapshot_for(path), cancel, Priority.INTERACTIVE)
        report = report or self.check([path], cancel=cancel)
        clauses = partial(self.missing_clauses, path, report, of_unknown=True, cancel=cancel)
        return request.fixes(start, report, canonical_path(path), at, kinds, clauses, refused)

    def merge_advice(
        self,
        path: Path,
        report: Report,
        *,
        cancel: threading.Event | None = None,
        stop: Stop = never,
    ) -> Mapping[Span, str]:
        """For each failing transaction beside another: that they can be merged, or why not.

        There is none if `stop` gives a reason before it is ready.
        """
        name, snapshot = canonical_path(path), self._snapshot_for(path)
        slot, key = (
            ("merge advice", name),
            _advice_key(report, name, self._effort, snapshot.settings),
        )
        advice = self._memory.find(slot, key, _Advice) if self._memory and key else None
        if advice is None:
            from stmcheck.features.fixes import request

            start = partial(self._runner, snapshot, cancel, Priority.BACKGROUND, stop)
            found = request.merges_in(start, report, name, None)
            advice = tuple(
                (at, str(s), isinstance(s, MergeOffer)) for at, s in found.advice.items()
            )
            if stop():
                return {}
            self._last_merges = report, name, found
            if self._memory and key and not found.rests_on_other_files:
                self._memory.keep(slot, key, advice)
                self._memory.flush()
        return {at: MergeOffer(text) if is_offer else text for at, text, is_offer in advice}

    def missing_clauses(
        self,
        path: Path,
        report: Report,
        *,
        of_unknown: bool = False,
        cancel: threading.Event | None = None,
        stop: Stop = never,
    ) -> list[Fix]:
        """The fixes that settle violated checks of a file by adding a clause to an invariant.

        `of_unknown` adds the `unknown` ones of an invariant in a function.
        There are none if `stop` gives a reason before they are ready.
        """
        name, snapshot = canonical_path(path), self._snapshot_for(path)
        verdicts = (Verdict.VIOLATED, Verdict.UNKNOWN) if of_unknown else (Verdict.VIOLATED,)
        own = (c for c in report.checks if c.span.path == name and c.starts_from_any_state)
        failing = {check.span: check for check in own if check.verdict in verdicts}
        if stop() or not failing:
            return []
        runner = self._runner(snapshot, cancel, Priority.BACKGROUND, stop)
        listing = ListProject(name, self._cache, _MOST_FILES_FOR_A_CLAUSE)
        project = runner.run_one(listing) if self._pool else self._here(snapshot, listing.run)
        if isinstance(project, Failure) or not project:
            return []
        slot = "missing clauses", name, any(c.verdict is Verdict.UNKNOWN for c in failing.values())
        key = _advice_key(report, name, self._effort, snapshot.settings)
        key = key and digest_of(key, [(file, digest) for file, (digest, _) in project.items()])
        fixes = self._memory.find(slot, key, _Fixes) if self._memory and key else None
        if fixes is None:
            from stmcheck.features.fixes.clauses.search import missing_clauses

            last = self._last_merges
            merges = last[2] if last and last[0] is report and last[1] == name else None
            imports = {file: reach for file, (_, reach) in project.items()}
            fixes = tuple(missing_clauses(runner, report, name, imports, failing, merges))
            if stop():
                return []
            if self._memory and key:
                self._memory.keep(slot, key, fixes)
                self._memory.flush()
        return list(fixes)

    def suggest(
        self,
        path: Path,
        *,
        at: Span | None = None,
        skipped: Callable[[str], None] = lambda _: None,
        cancel: threading.Event | None = None,
    ) -> list[Suggestion]:
        """Invariants for a file, or for what it declares on the lines of `at`.

        Raises `SuggestError` if the file cannot be read. `skipped` is told of each part given up.
        """
        from stmcheck.features.suggest.request import suggest

        runner = self._runner(self._snapshot_for(path), cancel, Priority.INTERACTIVE)
        return suggest(runner, canonical_path(path), at, skipped)

    def subjects(self, at: Span) -> list[Subject]:
        """What `suggest` would look at on these lines. It never waits for a worker."""
        from stmcheck.features.suggest.tasks import ListSubjects

        try:
            return self._here(self._snapshot_for(at.path), ListSubjects(at.path, at).run)[1]
        except (SourceError, RecursionError):
            return []

    def reproduce(
        self,
        path: Path,
        line: int,
        report: Report | None = None,
        *,
        cancel: threading.Event | None = None,
    ) -> Reproducer:
        """A Haskell program that shows the violation on a line. Raises `ReproduceError`."""
        report = report or self.check([path], cancel=cancel)
        if not (checks := violations_at(report, canonical_path(path), line)):
            raise ReproduceError("no check is violated on this line")
        runner = self._runner(self._snapshot_for(path), cancel, Priority.INTERACTIVE)
        return reproduce(runner, report, checks)

    def _snapshot_for(self, path: Path) -> Snapshot:
        """The texts under a file's settings. If those are faulty, `check` says so."""
        try:
            return replace(self._snapshot, settings=self.settings(path))
        except SettingsError:
            return self._snapshot

    def stages(
        self, report: Report, check: Check, *, cancel: threading.Event | None = None
    ) -> Stages:
        """Those of a transaction or operation of a report, if the texts have not changed since."""
        from stmcheck.features.explain.check_stages import all_stages

        runner = self._runner(self._snapshot_for(check.span.path), cancel, Priority.INTERACTIVE)
        return all_stages(runner, report, check)

    def invariants(self, path: Path) -> Invariants:
        """Where a file states its invariants. This and the next two never wait for a worker."""
        from stmcheck.features.complete.questions import invariants

        name = canonical_path(path)
        return self._here(self._snapshot_for(name), lambda s: invariants(s.project, name))

    def completions(self, point: Span) -> Completions | None:
        """What may be written at a point in an annotation, even a broken one. None elsewhere."""
        from stmcheck.features.complete.questions import completions_at

        return self._here(
            self._snapshot_for(point.path), lambda s: completions_at(s.project, point)
        )

    def meaning(self, point: Span) -> tuple[Span, Meaning] | None:
        """The name at a point in an annotation, and what it means. None elsewhere."""
        from stmcheck.features.complete.questions import meaning_at

        return self._here(self._snapshot_for(point.path), lambda s: meaning_at(s.project, point))

    def _outlines(
        self, runner: Runner, paths: Sequence[str], tally: Tally, express: Runner | None
    ) -> Mapping[str, Outline]:
        plan = Plan(tuple(paths), runner.effort, self._cache, keyed=self._memory is not None)

        def tick() -> None:
            if reason := runner.stop():
                raise _StoppedError(reason)
            tally.advance(1)

        def plan_here(workspace: Workspace) -> Mapping[str, Outline] | None:
            """Forked workers inherit this work; spawned ones would have to do it again."""
            try:
                if self._fork or not plan.needs_workers(workspace, tick):
                    return plan.run_with(workspace, tick)
            except _StoppedError as error:
                return {path: unplanned(path, str(error)) for path in paths}
            except Exception as error:  # a worker tries each file alone, and says what failed
                note_error(error)
            return None

        outlines = None if self._pool else self._here(runner.snapshot, plan_here)
        if outlines is None:
            chosen = express or replace(runner, priority=Priority.INTERACTIVE)
            outlines = replace(chosen, advance=tally.advance).plan(plan)
        tally.advance(len(paths))
        return outlines

    def _here(self, snapshot: Snapshot, function: Callable[[Workspace], T]) -> T:
        with self._workspace_lock:
            self._workspace.update(snapshot.changes_since(self._workspace_snapshot))
            self._workspace_snapshot = snapshot
            return call_with_deep_stack(lambda: function(self._workspace))

    def _runner(
        self,
        snapshot: Snapshot,
        cancel: threading.Event | None,
        priority: Priority,
        stop: Stop = never,
    ) -> Runner:
        effort = self._effort * snapshot.settings.budget
        return Runner(self._started_pool, snapshot, effort, cancel, priority, self._cache, stop)

    def _started_pool(self) -> Pool:
        if self._pool is None:
            with self._workspace_lock:
                if self._closed:
                    raise CancelledError
                if self._memory:
                    self._memory.flush()  # no file of the cache may be open in a forked process
                fork_from = (self._workspace, self._workspace_snapshot) if self._fork else None
                self._pool = self._pool or Pool(self._worker_count, self._goal_seconds, fork_from)
        return self._pool
