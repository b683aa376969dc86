"""Whatever keeps a file from being checked in full is reported in that file."""

import pytest

from small_projects import STM, write_project
from stmcheck.analysis import Analysis
from stmcheck.engine import project_flow
from stmcheck.workers.pool import Pool

TYPES = "data Box = Box {stock :: TVar Int}\n"
INVARIANT = "{- STM invariant Box{stock} | stock >= 0 -}\n"
FAULTY = INVARIANT.replace(">= 0", ">= zero")
USE = "import Types\nsell b = atomically (modifyTVar (stock b) pred)"


def diagnostics(*paths):
    with Analysis(workers=1, fork=True) as analysis:
        return [(d.span.line, str(d.severity), d.code) for d in analysis.check(paths).diagnostics]


def test_a_faulty_annotation_is_an_error_at_the_import(tmp_path):
    modules = {"Types": TYPES + FAULTY, "Use": USE, "Far": "import Use", "Apart": "x = ()"}
    files = write_project(tmp_path, modules)
    assert diagnostics(files["Use"]) == diagnostics(files["Far"]) == [(3, "error", "annotation")]
    assert diagnostics(files["Apart"]) == []
    assert diagnostics(*files.values()) == [(4, "error", "annotation")]


def test_so_is_one_in_a_module_that_is_not_imported(tmp_path):
    modules = {"Types": TYPES, "Rules": "import Types\n" + FAULTY, "Use": USE}
    assert diagnostics(write_project(tmp_path, modules)["Use"]) == [(3, "error", "annotation")]


def test_a_faulty_ignore_binds_no_other_module(tmp_path):
    files = write_project(tmp_path, {"Types": "{- STM ignore -}\n" + TYPES, "Use": USE})
    assert diagnostics(files["Use"]) == []


def test_a_listed_module_that_is_missing_is_a_warning(tmp_path):
    body = "import Gone\nimport Paths_p\nimport Elsewhere\nimport Lexer"
    files = write_project(tmp_path, {"Use": body}, listed=["Gone", "Paths_p", "Lexer"])
    (tmp_path / "Lexer.x").touch()
    assert diagnostics(files["Use"]) == [(3, "warning", "syntax")]


def test_unreadable_code_is_a_warning_only_near_annotations(tmp_path):
    modules = {"Types": TYPES + INVARIANT, "Use": "import Types\nf = (", "Apart": "f = ("}
    files = write_project(tmp_path, modules)
    assert diagnostics(files["Use"], files["Apart"]) == [(4, "warning", "syntax")]


def test_an_invariant_on_an_imported_variable_binds_a_module_without_a_package(tmp_path):
    (tmp_path / "Stock.hs").write_text(
        f"module Stock where\n{STM}import System.IO.Unsafe\nstock :: TVar Int\n"
        "stock = unsafePerformIO (newTVarIO 0)\nsell = atomically (modifyTVar stock pred)\n"
    )
    (tmp_path / "Main.hs").write_text("import Stock\n{- STM invariant stock >= 0 -}\nmain = sell\n")
    assert diagnostics(*tmp_path.iterdir()) == [(6, "error", "invariant-broken")]


def test_a_flow_analysis_that_runs_out_of_budget_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(project_flow, "STEPS", 0)
    files = write_project(tmp_path, {"Types": TYPES + INVARIANT, "Use": USE})
    assert diagnostics(files["Types"]) == [(4, "warning", "unproved")]
    assert diagnostics(files["Use"]) == [(3, "warning", "unproved")]


@pytest.mark.parametrize(("asked", "line", "name"), [("Types", 5, "lower"), ("Use", 4, "sell")])
def test_a_caller_that_is_not_checked_in_time_is_unknown_at_a_name(
    tmp_path, monkeypatch, asked, line, name
):
    helper = "lower :: TVar Int -> IO ()\nlower v = atomically (modifyTVar v pred)"
    modules = {"Types": TYPES + INVARIANT + helper, "Use": "import Types\nsell b = lower (stock b)"}
    files, is_late, run = write_project(tmp_path, modules), [], Pool.run
    monkeypatch.setattr(Pool, "run", lambda *arguments: is_late.append(True) or run(*arguments))
    with Analysis(workers=1, fork=True) as analysis:
        report = analysis.check([files[asked]], stop=lambda: "it is late" if is_late else None)
    [check] = [each for each in report.checks if each.name]
    assert (check.span.line, check.name, str(check.verdict)) == (line, name, "unknown")
    assert check.reason.endswith("it is late")
    assert check.advice
