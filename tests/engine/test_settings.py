import re

import pytest

from folders import ROOT
from stmcheck.analysis import Analysis, SettingsError
from stmcheck.codes import CODES
from stmcheck.engine.runner import Runner
from stmcheck.engine.tasks import Vouched
from stmcheck.report import Severity, Verdict
from stmcheck.settings import read_settings
from stmcheck.workers.deep_stack import RECURSION_LIMIT

DOCS = ROOT / "docs"
COUNTER = """\
{-# LANGUAGE CPP #-}
module Counter (Counter (..), step) where
import Control.Concurrent.STM
newtype Counter = Counter (TVar Int)
{- STM invariant Counter n | n >= 0 -}
step :: Counter -> IO ()
#ifdef STEP
step (Counter n) = atomically (modifyTVar n (+ (STEP)))
#else
step (Counter n) = atomically (modifyTVar n (subtract 1))
#endif
"""


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as shared:
        yield shared


@pytest.fixture
def write(tmp_path, analysis):
    def write_file(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
        analysis.file_changed(path)
        return path

    return write_file


def verdicts(report):
    return [str(check.verdict) for check in report.checks]


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        ("\nbudget = = 2", 2, "not valid TOML"),
        ("[severity]\nunproved = off\n", 2, "double quotes"),
        ('exclude = [\n"a",\n', 2, "not valid TOML"),
        ("budget = 1\nbudget = 2\n", 2, "not valid TOML"),
        pytest.param("exclude = " + "[" * RECURSION_LIMIT, 1, "nested too deeply", id="deep"),
        ("# budjet\r\nbudjet = 2\r\n# budjet", 2, "did you mean `budget`?"),
        ("source_folders = []", 1, "did you mean `source-folders`?"),
        ("\n[severities]\n", 2, "did you mean `severity`?"),
        ("zzz = 1", 1, "the choices are `budget`"),
        ('unproved = "off"', 1, "under a `[severity]` line"),
        ('budget = "2"', 1, 'not the string "2"'),
        ("budget = true", 1, "not true"),
        ("budget = 0", 1, "from 1 to 100"),
        ('exclude = "vendor"', 1, "a list of strings"),
        ('\nexclude = [\n"exclude",\n3]', 2, "not 3"),
        ('exclude = ["../x"]', 1, "can match nothing"),
        ('exclude = ["!"]', 1, "not a valid pattern"),
        ('source-folders = ["gone"]', 1, "no folder `gone`"),
        ('severity = "off"', 1, "a table"),
        ('[severity]\nunproven = "off"', 2, "did you mean `unproved`?"),
        ('[severity]\nsyntax = "info"', 2, "did you mean `information`?"),
        ("[severity]\nsyntax = 1\n[macros]\nsyntax = 1", 2, "one of"),
        ("[macros]\nA = 1\nbudget = 2", 3, "before the first table"),
        ("[macros]\nA = false", 2, "leave it out"),
        ('[macros]\n"A B" = 1', 2, "not the name of a macro"),
        ('macros = {A = "1\\n2"}', 1, "one line"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_is_named_with_its_line(write, text, line, reason):
    with pytest.raises(SettingsError, match=re.escape(reason)) as caught:
        read_settings(str(write("stmcheck.toml", text)))
    assert caught.value.span.line == line


def test_a_folder_in_place_of_the_file_is_a_fault(write, analysis):
    write("stmcheck.toml/x", "")
    with pytest.raises(SettingsError, match="not a regular file"):
        analysis.settings(write("Counter.hs", COUNTER))


def test_faulty_settings_stop_the_check_until_they_are_mended(write, analysis):
    source, settings = write("src/Counter.hs", COUNTER), write("stmcheck.toml", "\nbudjet = 2")
    report = analysis.check([source])
    (fault,) = report.diagnostics
    assert (fault.code, fault.severity, fault.span.path) == ("settings", "error", str(source))
    assert (fault.related[0].span.path, fault.related[0].span.line) == (str(settings), 2)
    assert not report.checks
    assert str(settings) in report.reads
    write("stmcheck.toml", "\ufeffbudget = 2")
    assert verdicts(analysis.check([source])) == ["violated"]


def test_each_file_has_the_macros_of_its_nearest_settings(write, analysis):
    sources = [write(f"{folder}/src/Counter.hs", COUNTER) for folder in "abc"]
    write("stmcheck.toml", "[macros]\nSTEP = 1")
    write("b/stmcheck.toml", "")
    assert verdicts(analysis.check(sources)) == ["proved", "violated", "proved"]
    assert str(sources[2].with_name("stmcheck.toml")) in analysis.check(sources).reads
    write("c/src/stmcheck.toml", '[macros]\nSTEP = "-2"')
    assert verdicts(analysis.check(sources)) == ["proved", "violated", "violated"]
    assert [found.span.line for found in analysis.explain(sources[0])] == [8]


def test_unsaved_text_outlives_a_change_of_macros(write, analysis):
    source = write("Counter.hs", "")
    analysis.set_text(source, COUNTER)
    assert verdicts(analysis.check([source])) == ["violated"]
    write("stmcheck.toml", "[macros]\nSTEP = 77")
    assert verdicts(analysis.check([source])) == ["proved"]
    analysis.set_text(source, COUNTER.replace("subtract 1", "+ 1"))
    write("stmcheck.toml", "")
    assert verdicts(analysis.check([source])) == ["proved"]


def test_imports_are_found_in_source_folders_even_if_excluded(write, analysis):
    write("lib/Amount.hs", "module Amount where\namount :: Int\namount = 1\n")
    text = COUNTER.replace("subtract 1", "+ amount").replace("newtype", "import Amount\nnewtype")
    source = write("app/Counter.hs", text)
    assert verdicts(analysis.check([source])) == ["unknown"]
    write("stmcheck.toml", 'source-folders = ["lib"]\nexclude = ["lib"]')
    assert verdicts(analysis.check([source])) == ["proved"]


def test_the_budget_reaches_the_prover(write, analysis, monkeypatch):
    efforts, run = set(), Runner.run

    def spy(runner, tasks, *rest):
        efforts.update(each.task.effort for each in tasks if isinstance(each, Vouched))
        return run(runner, tasks, *rest)

    monkeypatch.setattr(Runner, "run", spy)
    write("stmcheck.toml", "budget = 3")
    analysis.check([write("Counter.hs", COUNTER)])
    assert efforts == {3}


@pytest.mark.parametrize("level", [*Severity, "off"])
def test_a_severity_changes_no_check(write, analysis, level):
    source = write("Counter.hs", COUNTER)
    usual = analysis.check([source])
    write("stmcheck.toml", f'[severity]\ninvariant-broken = "{level}"')
    report = analysis.check([source])
    assert report.checks == usual.checks
    assert report.checks[0].verdict is Verdict.VIOLATED
    assert [d.severity for d in report.diagnostics] == ([] if level == "off" else [level])


def test_an_error_in_an_annotation_cannot_be_turned_off(write, analysis):
    write("stmcheck.toml", '[severity]\nannotation = "off"')
    wrong = write("a/Counter.hs", COUNTER.replace("n >= 0", "m >= 0"))
    nearly = write("b/Counter.hs", COUNTER.replace("invariant", "invarient"))
    report = analysis.check([wrong, nearly])
    assert [d.span.path for d in report.diagnostics if d.code == "annotation"] == [str(wrong)]


@pytest.mark.parametrize(
    ("patterns", "is_excluded"),
    [
        ('"src"', True),
        ('"./src/gen/"', True),
        ('"Count*.hs"', True),
        ('"**/gen/*.hs"', True),
        ('"src/*.hs"', False),
        ('"/gen"', False),
        ('"*.hs", "!Counter.hs"', False),
    ],
)
def test_exclusions(write, analysis, patterns, is_excluded):
    write("stmcheck.toml", f"exclude = [{patterns}]")
    report = analysis.check([write("src/gen/Counter.hs", COUNTER)])
    assert len(report.checks) == len(report.diagnostics) == (0 if is_excluded else 1)


def test_progress_counts_up_to_its_total_across_settings(write, analysis):
    write("b/stmcheck.toml", "budget = 2")
    told = []
    analysis.check([write(f"{f}/Counter.hs", COUNTER) for f in "ab"], progress=told.append)
    proving = [progress for progress in told if progress.stage == "proving"]
    assert [p.done for p in proving] == sorted(p.done for p in proving)
    assert {p.total for p in proving} == {proving[-1].done}
    assert proving[0].done < proving[-1].done


def test_the_documented_codes_and_example_are_accepted(write):
    table = re.findall(
        r"^\| `([a-z-]+)` \| (?:error|warning|information|hint) \|",
        (DOCS / "annotations.md").read_text("utf-8"),
        re.MULTILINE,
    )
    assert set(table) - {"settings"} == set(CODES)
    example = re.search(r"```toml\n(.*?)```", (DOCS / "settings.md").read_text("utf-8"), re.DOTALL)
    write("shared/Shared.hs", "")
    assert read_settings(str(write("stmcheck.toml", example[1]))).budget == 4
