"""The `needs` marker, and STMCHECK_NO_SKIP."""

import os
import shutil
import subprocess
import sys

import pytest

from folders import ROOT

NEEDS_GHC = "import pytest\n@pytest.mark.needs('ghc')\ndef test_it(): pass\n"
SKIPS_ITSELF = "import pytest\ndef test_it(): pytest.skip('not today')\n"
SKIPS_ITS_MODULE = "import pytest\npytest.importorskip('no_such_module')\n"


@pytest.fixture
def run_pytest(tmp_path):
    """Runs one test file under the project's conftest.py, with only `tmp_path` on PATH."""

    def run(source, no_skip):
        shutil.copy(ROOT / "tests" / "conftest.py", tmp_path)
        (tmp_path / "test_it.py").write_text(source)
        settings = {"STMCHECK_NO_SKIP": no_skip, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        return subprocess.run(
            [sys.executable, "-m", "pytest", "-ra"],
            cwd=tmp_path,
            env={**os.environ, **settings, "PATH": str(tmp_path)},
            capture_output=True,
            text=True,
        )

    return run


def test_an_absent_tool_skips_with_a_reason(run_pytest):
    finished = run_pytest(NEEDS_GHC, no_skip="")
    assert finished.returncode == 0
    assert "1 skipped" in finished.stdout
    assert "needs ghc, which is not on PATH" in finished.stdout


def test_a_present_tool_lets_the_test_run(run_pytest, tmp_path):
    (tmp_path / ("ghc.exe" if os.name == "nt" else "ghc")).touch(mode=0o755)
    assert "1 passed" in run_pytest(NEEDS_GHC, no_skip="1").stdout


@pytest.mark.parametrize(
    "source", [NEEDS_GHC, SKIPS_ITSELF, SKIPS_ITS_MODULE], ids=["tool", "test", "module"]
)
def test_no_skip_makes_any_skip_fail(run_pytest, source):
    finished = run_pytest(source, no_skip="1")
    assert finished.returncode != 0
    assert "STMCHECK_NO_SKIP=1 permits no skip" in finished.stdout


def test_a_misspelt_tool_fails(run_pytest):
    finished = run_pytest(NEEDS_GHC.replace("ghc", "gch"), no_skip="")
    assert finished.returncode != 0
    assert "needs('gch') names no known tool" in finished.stdout
