"""Whole programs, with model-labelled verdicts written beside the code."""

import subprocess
from pathlib import Path

import pytest

from expectations import EXPECT, sources, unmet
from stmcheck.analysis import Analysis

TESTS = Path(__file__).parent
FILES = [
    path
    for path in sources(TESTS / "cases") + sources(TESTS / "programs")
    if any(map(EXPECT.search, path.read_text("utf-8").split("\n")))
]


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as made:
        yield made


@pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.relative_to(TESTS)))
def test_expectations_are_met(analysis, path):
    assert unmet(analysis, path) == []


@pytest.mark.needs("ghc")
def test_ghc_accepts_the_programs(tmp_path):
    programs = sorted((TESTS / "programs").glob("*.hs"))
    command = ["ghc", "-fno-code", "-w", "-outputdir", tmp_path, *programs]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
