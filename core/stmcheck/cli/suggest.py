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
from stmcheck.suggest.answers import Fault, SuggestError, Suggestion
from stmcheck.suggest.wording import describe, support


def suggest(argument: str, output_format: str, colour: bool) -> int:
    found: list[Suggestion] = []
    failures = []
    with Analysis(fork=True, remember=False) as analysis:
        sources = Sources(analysis)
        paths, complaints = select_files([argument], sources)
        with ProgressBar() as bar:
            for done, path in enumerate(paths):
                bar.show("looking for invariants", done, len(paths), "files")
                try:
                    found += analysis.suggest(path)
                except SuggestError as error:
                    failures.append(f"{sources.show_path(path)}: {error}")
    for failure in failures:
        print(f"stmcheck: {printable(failure)}", file=sys.stderr)
    if output_format == "json":
        listed = [_json(each, sources) for each in found]
        print(json.dumps({"version": VERSION, "suggestions": listed}, indent=2))
    elif found:
        print(render([_text(each, sources) for each in found], colour))
    elif len(paths) > len(failures):
        print("No invariant to suggest.")
    return BAD_INPUT if complaints or failures else CLEAN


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
