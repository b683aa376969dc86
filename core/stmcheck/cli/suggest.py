"""`stmcheck suggest`: proposes invariants."""

import json
import sys
from collections.abc import Iterator

from stmcheck.analysis import Analysis
from stmcheck.cli.commands import BAD_INPUT, CLEAN, select_files
from stmcheck.cli.json_output import VERSION, Json
from stmcheck.cli.progress_bar import ProgressBar
from stmcheck.cli.sources import Sources
from stmcheck.cli.style import Line, Style, render
from stmcheck.cli.terminal import printable
from stmcheck.features.suggest.answers import Fault, SuggestError, Suggestion
from stmcheck.features.suggest.wording import describe, support


def suggest(argument: str, output_format: str, colour: bool) -> int:
    found: list[Suggestion] = []
    remarks: list[str] = []
    unread = 0
    with Analysis(fork=True, remember=False) as analysis:
        sources = Sources(analysis)
        paths, complaints = select_files([argument], sources)
        with ProgressBar() as bar:
            for done, path in enumerate(paths):
                bar.show("looking for invariants", done, len(paths), "files")
                reasons: list[str] = []
                try:
                    found += analysis.suggest(path, skipped=reasons.append)
                except SuggestError as error:
                    reasons.append(str(error))
                    unread += 1
                remarks += [f"{sources.show_path(path)}: {reason}" for reason in reasons]
    for remark in remarks:
        print(f"stmcheck: {printable(remark)}", file=sys.stderr)
    if output_format == "json":
        listed = [_json(each, sources) for each in found]
        print(json.dumps({"version": VERSION, "suggestions": listed}, indent=2))
    elif found:
        print(render([_text(each, sources) for each in found], colour))
    elif len(paths) > unread:
        print("No invariant to suggest.")
    return BAD_INPUT if complaints or unread else CLEAN


def _json(suggestion: Suggestion, sources: Sources) -> Json:
    return {
        "path": sources.show_path(suggestion.path),
        "line": suggestion.line,
        "annotation": suggestion.annotation,
        "subject": suggestion.subject,
        "proved_transactions": suggestion.transactions,
        "proved_constructions": suggestion.constructions,
        "exceptions": [
            {
                "path": sources.show_path(each.span.path),
                "line": each.span.line,
                "column": each.span.column,
                "name": each.name,
                "kind": each.kind.value,
                "fault": each.fault.value,
            }
            for each in suggestion.exceptions
        ],
    }


def _text(suggestion: Suggestion, sources: Sources) -> Iterator[Line]:
    yield [(Style.BLUE, f"{sources.show_path(suggestion.path)}:{suggestion.line}"), ": insert"]
    yield ["  ", (Style.BOLD, suggestion.annotation)]
    yield ["  ", (Style.GREEN, "proved"), f" in this file for {support(suggestion)}"]
    for each in suggestion.exceptions:
        label = (Style.YELLOW, "unknown") if each.fault is Fault.UNKNOWN else (Style.RED, "suspect")
        yield ["  ", label, f" line {each.span.line}: {describe(each)}"]
