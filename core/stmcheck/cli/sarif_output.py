"""Reports as SARIF 2.1.0, for code scanning services and viewers."""

import json
import os
import re
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

from stmcheck.analysis import Report
from stmcheck.cli.json_output import Json, values_json
from stmcheck.codes import CODES
from stmcheck.engine.diagnostics import checks_behind
from stmcheck.report import Check, Diagnostic, Note, Severity
from stmcheck.span import Span
from stmcheck.story import interleaving_steps

SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
ROOT = "%SRCROOT%"
LEVELS = {
    Severity.ERROR: "error",
    Severity.WARNING: "warning",
    Severity.INFORMATION: "note",
    Severity.HINT: "note",
}
LOOKS_LIKE_A_LINK = re.compile(r"\[([^\[\]]*)\](?=\()")


def check_sarif(report: Report, complaints: Sequence[str]) -> str:
    """`complaints` say why some of the input was not checked."""
    results = [_result(*pair) for pair in checks_behind(report.diagnostics, report.checks)]
    results += [
        {**_result(diagnostic, None), "suppressions": [{"kind": "inSource", "justification": why}]}
        for diagnostic, why in report.ignored
    ]
    notifications = [{"level": "error", "message": _message(text)} for text in complaints]
    run = {
        "tool": {"driver": {"name": "stmcheck", "version": version("stmcheck"), "rules": _rules()}},
        "invocations": [
            {"executionSuccessful": not complaints, "toolExecutionNotifications": notifications}
        ],
        "originalUriBaseIds": {ROOT: {"uri": Path.cwd().as_uri().removesuffix("/") + "/"}},
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    return json.dumps({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2)


def _rules() -> list[Json]:
    return [
        {
            "id": code,
            "name": code.title().replace("-", ""),
            "shortDescription": {"text": meaning},
            "fullDescription": {"text": meaning},
            "help": {"text": f"{meaning} `stmcheck check` on the file shows the details."},
            "defaultConfiguration": {"level": LEVELS[severity]},
        }
        for code, (severity, meaning) in CODES.items()
    ]


def _result(diagnostic: Diagnostic, check: Check | None) -> Json:
    steps = interleaving_steps(check) if check else []
    text = "\n".join([diagnostic.message, *(f"{who} {what}" for who, what in steps)])
    location = _location(diagnostic.span)
    if diagnostic.name:
        location["logicalLocations"] = [{"name": diagnostic.name}]
    result: Json = {
        "ruleId": diagnostic.code,
        "level": LEVELS[diagnostic.severity],
        "message": _message(text),
        "locations": [location],
        "relatedLocations": [
            {"id": number, **_note(note)} for number, note in enumerate(diagnostic.related, 1)
        ],
        "suppressions": [],
    }
    if diagnostic.code in CODES:
        result["ruleIndex"] = list(CODES).index(diagnostic.code)
    if check and (example := check.counterexample):
        result["properties"] = {"counterexample": values_json(example)}
        if example.path:
            flow = [{"location": _note(note)} for note in example.path]
            result["codeFlows"] = [{"threadFlows": [{"locations": flow}]}]
    return result


def _message(text: str) -> Json:
    """In SARIF, braces mark a placeholder and `[text](target)` a link."""
    text = text.replace("{", "{{").replace("}", "}}")
    return {"text": LOOKS_LIKE_A_LINK.sub(r"\\[\1\\]", text)}


def _note(note: Note) -> Json:
    return {**_location(note.span), "message": _message(note.text)}


def _location(span: Span) -> Json:
    region = {
        "startLine": span.line,
        "startColumn": span.column,
        "endLine": span.end_line,
        "endColumn": span.end_column,
    }
    return {"physicalLocation": {"artifactLocation": _artifact(span.path), "region": region}}


def _artifact(path: str) -> Json:
    """A relative reference may not climb out of its base, so other files get absolute ones."""
    file, root = Path(path).absolute(), Path.cwd()
    if not file.is_relative_to(root):
        file = file.parent.resolve() / file.name  # it may be reached through a link to the root
    if not file.is_relative_to(root):
        return {"uri": file.as_uri()}
    return {"uri": quote(os.fsencode(file.relative_to(root).as_posix())), "uriBaseId": ROOT}
