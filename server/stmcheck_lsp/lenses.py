"""The code lenses on transactions, operations and invariants."""

from collections.abc import Sequence

from lsprotocol import types

from stmcheck.report import Check, CheckKind, Verdict
from stmcheck.span import Span
from stmcheck_lsp.documents import Document
from stmcheck_lsp.server import Server

TRANSACTIONS = (CheckKind.TRANSACTION, CheckKind.OPERATION)
MARKS = {Verdict.PROVED: "✓", Verdict.VIOLATED: "✗", Verdict.UNKNOWN: "?", Verdict.IGNORED: "○"}


def code_lenses(server: Server, params: types.CodeLensParams) -> list[types.CodeLens]:
    if (document := server.documents.get(params.text_document.uri)) is None:
        return []
    prefix = "stmcheck.server." if server.runs_commands else "stmcheck."

    def lens(span: Span, title: str, stale: bool, command: str, *more: object) -> types.CodeLens:
        range_ = document.lines.range(span)
        title += " (stale)" * stale
        arguments = [document.uri, range_.start, *more]
        return types.CodeLens(range_, types.Command(title, prefix + command, arguments=arguments))

    lenses = [
        lens(span, f"{MARKS[check.verdict]} {check.verdict!s}", document.is_stale, "showStages")
        for span, check in document.checks()
        if check.kind in TRANSACTIONS
    ]
    for invariant in document.invariants.spans:
        if span := document.drift.moved(invariant):
            found = _checks_against(server, document, invariant)
            title = _tally(invariant, [check for _, _, check in found])
            title += " in open files" * document.invariants.is_shared
            stale = document.is_stale or any(other.is_stale for other, _, _ in found)
            places = [types.Location(other.uri, other.lines.range(at)) for other, at, _ in found]
            lenses.append(lens(span, title, stale, "showLocations", places))
    return sorted(lenses, key=lambda each: each.range.start)


def _checks_against(
    server: Server, document: Document, invariant: Span
) -> list[tuple[Document, Span, Check]]:
    """In every open file, the worst first."""
    others = {other.path: other for other in server.documents.all()} | {document.path: document}
    present = {invariant, document.drift.moved(invariant)}
    found = [
        (other, span, check)
        for other in others.values()
        for span, check in other.checks()
        if check.kind in TRANSACTIONS
        and (
            invariant in check.invariants
            if other is document
            else not present.isdisjoint(check.invariants)
        )
    ]
    return sorted(found, key=lambda each: (-each[2].verdict, each[1]))


def _tally(invariant: Span, checks: Sequence[Check]) -> str:
    """A transaction that fails for another reason has neither kept nor broken this invariant."""
    if not checks:
        return "no transaction is checked against it"
    kept = sum(check.verdict is Verdict.PROVED for check in checks)
    broken = sum(
        check.verdict is Verdict.VIOLATED
        and bool(check.clause and invariant.contains(check.clause.span))
        for check in checks
    )
    ignored = sum(check.verdict is Verdict.IGNORED for check in checks)
    rest = {"undecided": len(checks) - kept - broken - ignored, "ignored": ignored}
    notes = ", ".join(f"{count} {word}" for word, count in rest.items() if count)
    noun = "transaction" if len(checks) == 1 else "transactions"
    return f"kept by {kept} of {len(checks)} {noun}" + (f" ({notes})" if notes else "")
