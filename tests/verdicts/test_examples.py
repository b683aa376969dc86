"""The programs in examples/ build with GHC, and get the verdicts that their headers describe."""

import json
import subprocess
import sysconfig
from pathlib import Path

import pytest

from folders import ROOT

EXAMPLES = sorted((ROOT / "examples").glob("*.hs"))
BROKEN = {
    "Bank": {("chargeFee", "invariant-broken"), ("cancelOverdraft", "invariant-broken")},
    "Buffer": set(),
    "Contracts": {("shareOutBlindly", "precondition")},
    "Ledger": {("addInTwoSteps", "invariant-broken")},
}
PROVED = {
    "Bank": {"openAccount", "transfer"},
    "Buffer": {"newBuffer", "push", "pop", "tryPop", "drain", "move"},
    "Contracts": {"share", "takeOne", "shareOut"},
    "Ledger": {"add", "currentSum"},
}
each_example = pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)


@each_example
@pytest.mark.needs("ghc")
def test_ghc_accepts_it_without_warnings(example):
    ghc = subprocess.run(
        ["ghc", "-fno-code", "-Wall", "-Werror", example], capture_output=True, text=True
    )
    assert ghc.returncode == 0, ghc.stderr


@each_example
def test_verdicts_are_as_described(example):
    stmcheck = Path(sysconfig.get_path("scripts")) / "stmcheck"
    run = subprocess.run(
        [stmcheck, "check", example, "--format", "json"], capture_output=True, text=True
    )
    assert run.stderr == ""
    report = json.loads(run.stdout)
    assert {(each["name"], each["code"]) for each in report["diagnostics"]} == BROKEN[example.stem]
    proved = {each["name"] for each in report["checks"] if each["verdict"] == "proved"}
    assert proved >= PROVED[example.stem]
    assert run.returncode == (1 if BROKEN[example.stem] else 0)
