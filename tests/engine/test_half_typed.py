"""Code as it is between two keystrokes, and as a fuzzer leaves it."""

import contextlib
import random
import re

import pytest

from folders import ROOT
from stmcheck.analysis import Analysis
from stmcheck.engine.planning import Plan
from stmcheck.report import Verdict
from stmcheck.syntax.module import parse_module
from stmcheck.syntax.source import SourceError, lines_without_ends
from stmcheck.workers.workspace import Snapshot, Workspace

EXAMPLES = sorted((ROOT / "examples").glob("*.hs"))
each_example = pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)

BEFORE = """\
module M where
import Control.Concurrent.STM
data C = C {low :: TVar Int, high :: TVar Int}
{- STM invariant C{low} | low >= 0 -}
up :: C -> IO ()
up c = atomically (modifyTVar (low c) (+ 1))
"""
AFTER = """
down :: C -> IO ()
down c = atomically (modifyTVar (low c) (subtract 1))
{- A comment, and a "string". -}
reset :: C -> IO ()
reset c = atomically (writeTVar (low c) 0)
"""
TYPED = """\
{- STM contract new :: Any -> {n | n > 0} -> Any -}
new :: C -> Int -> IO ()
new c n = do
  {- a note -}
  let (text, xs) = ("a \\"b", ['c', 'd'])
  case c of { C {low = v} -> atomically $ do
    writeTVar v n }
"""


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as analysis:
        yield analysis


def report_on(analysis, path, text):
    analysis.set_text(path, text)
    report = analysis.check([path])
    assert not [d for d in report.diagnostics if "internal error" in d.message], text
    return report


def verdicts(report):
    names = {check.name for check in report.checks}
    return {name: max(c.verdict for c in report.checks if c.name == name) for name in names}


@each_example
def test_every_prefix_loads_and_lists_its_units(example, tmp_path):
    text, path, workspace = example.read_text(), str(tmp_path / example.name), Workspace()
    for end in range(len(text) + 1):
        workspace.update(Snapshot({path: text[:end]}).changes_since(Snapshot()))
        outline = Plan((path,), keyed=True).run(workspace)[path]
        assert not outline.problems
        assert_spans_are_within(workspace.project.module(path), text[:end])
    assert outline.units


@each_example
def test_a_prefix_keeps_the_verdicts_of_its_whole_declarations(analysis, example, tmp_path):
    text, path = example.read_text(), tmp_path / example.name
    # Without the export list, a helper is not judged by callers that are yet to be typed.
    text = re.sub(r"(module \w+) \(.*\)", r"\1", text)
    whole = verdicts(report_on(analysis, path, text))
    start = text.index("\n\n", text.rindex("STM invariant") if "STM invariant" in text else 0)
    for end in random.Random(1).sample(range(start, len(text)), 20):
        found = verdicts(report_on(analysis, path, text[:end]))
        finished = text[: text.rindex("\n\n", 0, end + 2)]
        for name in whole.keys() & set(re.findall(r"^\w+", finished, re.MULTILINE)):
            assert found.get(name) == whole[name], text[:end]


def test_typing_in_the_middle_keeps_the_other_verdicts(analysis, tmp_path):
    for end in range(len(TYPED) + 1):
        found = verdicts(report_on(analysis, tmp_path / "M.hs", BEFORE + TYPED[:end] + AFTER))
        assert [found.get(name) for name in ("up", "down", "reset")] == [
            Verdict.PROVED,
            Verdict.VIOLATED,
            Verdict.PROVED,
        ], TYPED[:end]


@pytest.mark.parametrize(
    "annotation",
    [
        "{- STM invariant C{high} | high >= 0 -}",
        "{- STM contract use :: Ok -> {n | n > 0} -> Any -}",
    ],
)
def test_a_half_typed_annotation_is_an_error_and_is_not_relied_on(analysis, annotation, tmp_path):
    """Whole, each would make `use` proved."""
    text = BEFORE + "@\nuse :: C -> Int -> IO ()\n"
    text += "use c n = atomically (readTVar (high c) >>= \\h -> writeTVar (low c) (max h n))"
    path = tmp_path / "M.hs"
    assert (
        verdicts(report_on(analysis, path, text.replace("@", annotation)))["use"] == Verdict.PROVED
    )
    for end in range(annotation.index(" ", len("{- STM ")), len(annotation)):
        report = report_on(analysis, path, text.replace("@", annotation[:end]) + AFTER)
        assert verdicts(report)["use"] == Verdict.VIOLATED, annotation[:end]
        assert ("annotation", 7) in [(d.code, d.span.line) for d in report.diagnostics]


@pytest.mark.parametrize("rest", ["(", "[1,", '"a', "'", "{", ">>", "`", "where x =", "{- a"])
def test_a_half_typed_helper_does_not_pass_for_its_whole_part(analysis, rest, tmp_path):
    text = f"{BEFORE}step :: C -> STM ()\nstep c = writeTVar (low c) 1 {rest}\n"
    text += "use :: C -> IO ()\nuse c = atomically (step c)"
    found = verdicts(report_on(analysis, tmp_path / "M.hs", text + AFTER))
    assert (found["use"], found["reset"]) == (Verdict.UNKNOWN, Verdict.PROVED)


def assert_spans_are_within(module, text):
    lines = lines_without_ends(text)
    for node in (*module.problems, *module.annotations, *module.declarations):
        span = node.span
        assert (1, 1) <= (span.line, span.column) <= (span.end_line, span.end_column), text
        assert span.end_line <= len(lines), text
        assert span.column <= len(lines[span.line - 1]) + 1, text
        assert span.end_column <= len(lines[span.end_line - 1]) + 1, text


def soup(chance, words, most):
    return "".join(chance.choices(words, k=chance.randint(0, most)))


def annotated(chance):
    words = "C C{low} C{..} low up x x' 0 1.5 'c' \"s\" Ok Any TVar[n,n'] :: -> <> || | && == >= ,"
    words = [f"{word} " for word in words.split()] + [*"(){}[]:\\`_.-\t\né", "{-", "-}", "--"]
    opening = chance.choice(["invariant ", "invariant C{low} | ", "contract up :: ", "ignore ", ""])
    return f"{BEFORE}{{- STM {opening}{soup(chance, words, 9)} -}}{AFTER}"


def preprocessed(chance):
    directives = "if |ifdef |elif |else|endif|define |define A |define F(x,y) |undef |include "
    words = [f"\n#{directive}" for directive in directives.split("|")]
    words += [*"AFxy01()(),\"'#!/<\t\n ", "\\\n", "/*", "*/", "##", "defined ", "<<", "\nf = "]
    words += ["F(A,\n1)", "{- STM invariant A -}", "MIN_VERSION_base(", "__LINE__"]
    return "{-# LANGUAGE CPP #-}\n" + BEFORE + soup(chance, words, 30)


def literate(chance):
    words = ["\n> ", "\n>", "\n\\begin{code}\n", "\n\\end{code}", "\n#if 0", "\n#endif", "f = 1"]
    words += [*'\r\n\t\f\ufeff\u2028>(" ', "{- STM invariant x -}", "{-", "module M where"]
    return soup(chance, words, 20)


@pytest.mark.parametrize(
    ("make", "name"), [(annotated, "M.hs"), (preprocessed, "M.hs"), (literate, "M.lhs")]
)
def test_fuzzed_text_gives_problems_within_it(make, name, tmp_path):
    chance, parsed = random.Random(2), 0
    for _ in range(1000):
        text = make(chance)
        with contextlib.suppress(SourceError):
            assert_spans_are_within(parse_module(str(tmp_path / name), text), text)
            parsed += 1
    assert parsed > 900


def test_fuzzed_annotations_give_no_internal_error(analysis, tmp_path):
    chance = random.Random(3)
    for _ in range(100):
        assert "down" in verdicts(report_on(analysis, tmp_path / "M.hs", annotated(chance)))
