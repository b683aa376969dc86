"""Reports as JSON. Scripts depend on these keys; docs/commands.md lists them."""

import json
from collections.abc import Callable, Iterable, Mapping

from stmcheck.analysis import Fix, Report
from stmcheck.report import Check, Counterexample, Diagnostic, Explanation, Note
from stmcheck.span import Span
from stmcheck.story import interleaving_steps

VERSION = 1

Json = dict[str, object]
ShowPath = Callable[[str], str]


def check_json(report: Report, show_path: ShowPath, clauses: Mapping[Span, Fix]) -> str:
    return _dump(
        checks=[_check(check, show_path, clauses.get(check.span)) for check in report.checks],
        diagnostics=[_diagnostic(diagnostic, show_path) for diagnostic in report.diagnostics],
    )


def explain_json(explanations: Iterable[Explanation], show_path: ShowPath) -> str:
    return _dump(
        transactions=[
            {
                **_place(explanation.span, show_path),
                "name": explanation.name,
                "pure_form": explanation.stages.pure_form,
                "opaque": explanation.stages.opaque,
                "wrapped": explanation.stages.wrapped,
                "simplified": explanation.stages.simplified,
            }
            for explanation in explanations
        ]
    )


def _dump(**lists: list[Json]) -> str:
    return json.dumps({"version": VERSION, **lists}, indent=2)


def _place(span: Span, show_path: ShowPath) -> Json:
    return {
        "path": show_path(span.path),
        "line": span.line,
        "column": span.column,
        "end_line": span.end_line,
        "end_column": span.end_column,
    }


def _note(note: Note, show_path: ShowPath) -> Json:
    return {**_place(note.span, show_path), "text": note.text}


def _check(check: Check, show_path: ShowPath, fix: Fix | None) -> Json:
    fix = fix if check.may_lack_a_clause else None
    return {
        **_place(check.span, show_path),
        "name": check.name,
        "kind": check.kind,
        "verdict": str(check.verdict),
        "code": check.code,
        "reason": check.reason,
        "advice": fix.advice if fix else check.advice,
        "missing_clause": fix and fix.clause,
        "clause": check.clause and _note(check.clause, show_path),
        "assumptions": check.assumptions,
        "counterexample": check.counterexample and _counterexample(check.counterexample, show_path),
        "interleaving": [{"who": who, "what": what} for who, what in interleaving_steps(check)],
    }


def _counterexample(example: Counterexample, show_path: ShowPath) -> Json:
    return {**values_json(example), "steps": [_note(note, show_path) for note in example.path]}


def values_json(example: Counterexample) -> Json:
    return {
        "arguments": dict(example.arguments),
        "before": dict(example.before),
        "after": dict(example.after),
        **({} if example.result is None else {"result": example.result}),
    }


def _diagnostic(diagnostic: Diagnostic, show_path: ShowPath) -> Json:
    return {
        **_place(diagnostic.span, show_path),
        "name": diagnostic.name,
        "severity": diagnostic.severity,
        "code": diagnostic.code,
        "message": diagnostic.message,
        "related": [_note(note, show_path) for note in diagnostic.related],
    }
