"""Whole programs, with model-labelled verdicts written beside the code."""

import subprocess

import pytest

from expectations import sources, unmet
from folders import VERDICTS
from stmcheck.analysis import Analysis

FILES = sources(VERDICTS)


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as made:
        yield made


@pytest.mark.parametrize("path", FILES, ids=lambda path: str(path.relative_to(VERDICTS)))
def test_expectations_are_met(analysis, path):
    assert unmet(analysis, path) == []


@pytest.mark.needs("ghc")
@pytest.mark.parametrize(
    "topic", ["contracts", "following", "haskell", "idioms", "preludes", "prover", "races"]
)
def test_ghc_accepts_the_programs(tmp_path, topic):
    programs = sorted((VERDICTS / topic).glob("*.hs"))
    command = ["ghc", "-fno-code", "-w", "-outputdir", tmp_path, *programs]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
