from stmcheck.engine.index.module_index import Ignore
from stmcheck.engine.outline import Declaration, Outline, Unit
from stmcheck.engine.report_assembly import assemble
from stmcheck.report import (
    Check,
    CheckKind,
    Counterexample,
    Diagnostic,
    Findings,
    Note,
    Severity,
    Verdict,
)
from stmcheck.span import Span

CODES = {Verdict.PROVED: None, Verdict.UNKNOWN: "unproved", Verdict.VIOLATED: "invariant-broken"}


def at(line, path="A.hs"):
    return Span(path, line, 3, line, 13)


def lines(first, last, path="A.hs"):
    return Span(path, first, 1, last, 80)


def check(span, verdict, **more):
    more = {"code": CODES[verdict], "reason": "because", **more}
    return Check(CheckKind.TRANSACTION, span, "f", verdict, **more)


def report(*items, ignores=(), elsewhere=()):
    """Each item comes from a unit of its own."""
    outline = Outline("A.hs", (), (Declaration("A.g", "g", (lines(20, 29),)),), tuple(ignores))
    units = {
        Unit("A.hs", str(index)): Findings((item,))
        if isinstance(item, Check)
        else Findings((), (item,))
        for index, item in enumerate(items)
    }
    return assemble({"A.hs": outline}, units, elsewhere)


def test_the_worst_caller_decides_and_order_is_by_place():
    found = report(
        check(at(9), Verdict.PROVED),
        check(at(9), Verdict.VIOLATED),
        check(at(9), Verdict.UNKNOWN),
        check(at(2), Verdict.UNKNOWN),
    )
    assert [(c.span.line, c.verdict) for c in found.checks] == [
        (2, Verdict.UNKNOWN),
        (9, Verdict.VIOLATED),
    ]
    assert [d.severity for d in found.diagnostics] == [Severity.WARNING, Severity.ERROR]


def test_a_proof_rests_on_what_every_caller_assumed():
    [proof] = report(
        check(at(1), Verdict.PROVED, assumptions=("a",), can_commit=True),
        check(at(1), Verdict.PROVED, assumptions=("b", "a"), can_commit=False),
    ).checks
    assert (proof.assumptions, proof.can_commit) == (("a", "b"), None)


def test_a_check_elsewhere_moves_to_the_last_call_inside():
    calls = (Note(at(5), "outer"), Note(at(21), "inner"), Note(at(1, "B.hs"), "beyond"))
    found = report(
        check(at(7, "B.hs"), Verdict.VIOLATED, calls=calls), check(at(8, "B.hs"), Verdict.VIOLATED)
    )
    assert [(c.span, c.name) for c in found.checks] == [(at(21), "g")]
    assert [n.span for n in found.diagnostics[0].related] == [at(5), at(1, "B.hs"), at(7, "B.hs")]


def test_an_ignore_beside_the_transaction_holds_for_callers_in_other_files():
    moved = check(at(7, "B.hs"), Verdict.VIOLATED, calls=(Note(at(21), "call"),))
    found = report(moved, elsewhere=[Ignore(at(6, "B.hs"), lines(7, 7, "B.hs"), "known")])
    assert [c.verdict for c in found.checks] == [Verdict.IGNORED]
    assert not found.diagnostics


def test_ignore_hides_findings_but_not_proofs_or_faulty_annotations():
    found = report(
        check(at(2), Verdict.VIOLATED),
        check(at(3), Verdict.PROVED),
        Diagnostic(at(3), "f", Severity.WARNING, "never-commits", "stuck"),
        Diagnostic(at(4), "f", Severity.ERROR, "annotation", "bad"),
        check(at(8), Verdict.PROVED),
        ignores=[Ignore(at(1), lines(2, 4), "known"), Ignore(at(7), lines(8, 8), "stale")],
    )
    assert [str(c.verdict) for c in found.checks] == ["ignored", "proved", "proved"]
    assert found.checks[0].reason == "known"
    assert [(d.span.line, d.code) for d in found.diagnostics] == [
        (4, "annotation"),
        (7, "unused-ignore"),
    ]


def test_an_exposed_step_is_information_and_hides_no_real_finding():
    exposed = check(at(1), Verdict.VIOLATED, code="exposed-step")
    assert [d.severity for d in report(exposed).diagnostics] == [Severity.INFORMATION]
    both = report(exposed, check(at(1), Verdict.UNKNOWN))
    assert [d.code for d in both.diagnostics] == ["unproved"]


def test_a_diagnostic_tells_the_counterexample_and_links_to_the_annotations():
    violated = check(
        at(9),
        Verdict.VIOLATED,
        clause=Note(at(1), "a == b"),
        invariants=(lines(1, 1), lines(2, 2)),
        counterexample=Counterexample((("n", "1"),), (("a", "0"),), (("a", "1"),)),
    )
    [diagnostic] = report(violated).diagnostics
    assert diagnostic.message == "because\narguments: n = 1; before: a = 0; after: a = 1"
    assert [note.span for note in diagnostic.related] == [at(1), lines(2, 2)]
