"""What each command does. Each gives the exit code."""

import os
import sys
from collections.abc import Sequence

from stmcheck.analysis import (
    Analysis,
    ExplainError,
    Fix,
    Report,
    SettingsError,
    UnreadableFileError,
    canonical_path,
    usual_cache_folder,
)
from stmcheck.cli.files import UsageError, source_files, split_place
from stmcheck.cli.json_output import check_json, explain_json
from stmcheck.cli.progress_bar import ProgressBar
from stmcheck.cli.sources import Sources
from stmcheck.cli.stopping import INTERRUPTED, Stopping
from stmcheck.cli.terminal import printable
from stmcheck.cli.text_output import check_text, explain_text
from stmcheck.report import STALE_WRITE, Severity, Verdict
from stmcheck.span import Span

CLEAN, FINDINGS, BAD_INPUT = 0, 1, 2


def check(
    arguments: Sequence[str],
    output_format: str,
    colour: bool,
    seconds: float | None,
    is_cached: bool,
) -> int:
    cache = usual_cache_folder() if is_cached else None
    with (
        Stopping(seconds) as stopping,
        Analysis(fork=True, remember=bool(cache), cache=cache) as analysis,
    ):
        sources = Sources(analysis)
        paths, complaints = select_files(arguments, sources)
        with ProgressBar() as bar:
            report = analysis.check(paths, progress=bar.checking, stop=stopping.reason)
            is_text = output_format == "text"
            advice = _merge_advice(analysis, report, bar, stopping) if is_text else {}
            is_shown = output_format != "sarif"
            clauses = _missing_clauses(analysis, report, bar, stopping) if is_shown else {}
        if output_format == "json":
            print(check_json(report, sources.show_path, clauses))
        elif output_format == "sarif":
            from stmcheck.cli.sarif_output import check_sarif

            print(check_sarif(report, complaints))
        elif paths:
            print(check_text(report, {**advice, **clauses}, sources, colour))
    if stopping.is_interrupted:
        return INTERRUPTED
    return BAD_INPUT if complaints else _exit_code(report)


def _merge_advice(
    analysis: Analysis, report: Report, bar: ProgressBar, stopping: Stopping
) -> dict[Span, str]:
    stale = {d.span.path for d in report.diagnostics if d.code == STALE_WRITE}
    failing = sorted(stale | {c.span.path for c in report.checks if c.verdict >= Verdict.UNKNOWN})
    advice: dict[Span, str] = {}
    for done, path in enumerate(failing):
        bar.show("trying merges", done, len(failing), "files")
        if not stopping.reason():
            advice.update(analysis.merge_advice(path, report, stop=stopping.reason))
    return advice


def _missing_clauses(
    analysis: Analysis, report: Report, bar: ProgressBar, stopping: Stopping
) -> dict[Span, Fix]:
    failing = sorted({check.span.path for check in report.checks if check.may_lack_a_clause})
    found: dict[Span, Fix] = {}
    for done, path in enumerate(failing):
        bar.show("trying clauses", done, len(failing), "files")
        for fix in analysis.missing_clauses(path, report, stop=stopping.reason):
            found = dict.fromkeys(fix.settles, fix) | found
    return found


def explain(place: str, output_format: str, colour: bool) -> int:
    argument, line = split_place(place)
    with Analysis(fork=True) as analysis:
        sources = Sources(analysis)
        paths, all_read = _read([argument], sources)
        explained = []
        for path in paths:
            try:
                explained += analysis.explain_with_extents(path, line)
            except ExplainError as error:
                _complain(f"{sources.show_path(path)}: {error}")
                all_read = False
        if paths and all_read and line is not None and not explained:
            raise UsageError(f"there is no `atomically` on line {line} of {argument}")
        if output_format == "json":
            print(explain_json((explanation for explanation, _ in explained), sources.show_path))
        elif explained or (paths and all_read):
            print(explain_text(explained, sources, colour))
    return CLEAN if all_read else BAD_INPUT


def _read(arguments: Sequence[str], sources: Sources) -> tuple[list[str], bool]:
    """The files to work on, and whether there was no complaint."""
    paths, complaints = select_files(arguments, sources)
    return paths, not complaints


def select_files(arguments: Sequence[str], sources: Sources) -> tuple[list[str], list[str]]:
    """The files that can be read and are not excluded, and what was wrong with any others."""
    paths: dict[str, None] = {}
    complaints: list[str] = []
    for argument in arguments:
        spellings = list(source_files(argument, complaints.append))
        exclusions = []
        for spelling in spellings:
            try:
                settings = sources.analysis.settings(spelling)
                pattern = settings.exclusion(canonical_path(spelling))
                if pattern and settings.path and os.path.lexists(spelling):
                    exclusions.append(f"`{pattern}` in {sources.show_path(settings.path)}")
                else:
                    paths[sources.add(spelling)] = None
            except SettingsError as error:
                place = f"{sources.show_path(error.span.path)}:{error.span.line}"
                complaints.append(f"{place}: {error.reason}")
            except UnreadableFileError as error:
                complaints.append(f"{spelling}: {error}")
        if exclusions and len(exclusions) == len(spellings):
            _complain(f"skipping {argument}: excluded by " + ", ".join(dict.fromkeys(exclusions)))
    complaints = list(dict.fromkeys(complaints))
    for complaint in complaints:
        _complain(complaint)
    return list(paths), complaints


def _complain(message: str) -> None:
    print(f"stmcheck: {printable(message)}", file=sys.stderr)


def _exit_code(report: Report) -> int:
    if not all(outline.is_readable for outline in report.outlines.values()):
        return BAD_INPUT
    if any(d.code == "annotation" and d.severity is Severity.ERROR for d in report.diagnostics):
        return BAD_INPUT
    if any(d.severity in (Severity.ERROR, Severity.WARNING) for d in report.diagnostics):
        return FINDINGS
    return CLEAN
