"""What each command does. Each gives the exit code."""

import sys
from collections.abc import Sequence

from stmcheck.analysis import Analysis, ExplainError, Report, UnreadableFileError
from stmcheck.cli.files import UsageError, source_files, split_place
from stmcheck.cli.json_output import check_json, explain_json
from stmcheck.cli.sources import Sources
from stmcheck.cli.terminal import printable
from stmcheck.cli.text_output import check_text, explain_text
from stmcheck.report import Severity

CLEAN, FINDINGS, BAD_INPUT = 0, 1, 2


def check(arguments: Sequence[str], output_format: str) -> int:
    with Analysis(fork=True) as analysis:
        sources = Sources(analysis)
        paths, all_read = _read(arguments, sources)
        report = analysis.check(paths)
        if output_format == "json":
            print(check_json(report, sources.show_path))
        elif paths:
            fixes = [fix for path in paths for fix in analysis.fixes(path, report)]
            print(check_text(report, fixes, sources))
    return _exit_code(report) if all_read else BAD_INPUT


def explain(place: str, output_format: str) -> int:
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
        if all_read and line is not None and not explained:
            raise UsageError(f"there is no `atomically` on line {line} of {argument}")
        if output_format == "json":
            print(explain_json((explanation for explanation, _ in explained), sources.show_path))
        elif explained or all_read:
            print(explain_text(explained, sources))
    return CLEAN if all_read else BAD_INPUT


def _read(arguments: Sequence[str], sources: Sources) -> tuple[list[str], bool]:
    """The files that can be read, and whether that is all of them."""
    paths: dict[str, None] = {}
    complaints: list[str] = []
    for argument in arguments:
        for spelling in source_files(argument, complaints.append):
            try:
                paths[sources.add(spelling)] = None
            except UnreadableFileError as error:
                complaints.append(f"{spelling}: {error}")
    for complaint in complaints:
        _complain(complaint)
    return list(paths), not complaints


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
