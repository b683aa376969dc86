"""The real command, under a cap on memory and time. See docs/limits.md."""

import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from editor_kit import COUNTER
from large_programs import ENDLESS, HEAD, PROVED, VIOLATED

COMMAND = Path(sysconfig.get_path("scripts"), "stmcheck")
CAPPED = """
import os, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (25, 25))
os.execv(sys.argv[1], sys.argv[1:])
"""


def check(folder, files, *paths):
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    cap = [sys.executable, "-I", "-c", CAPPED] if sys.platform == "linux" else []
    command = [*cap, COMMAND, "check", "--format", "json", *(paths or files)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert "Traceback" not in done.stderr
    for sign in ("internal error", "no answer came", "process died", "out of memory"):
        assert sign not in done.stdout
    return {**json.loads(done.stdout), "errors": done.stderr.splitlines()}


def verdicts(report, file, name):
    return {c["verdict"] for c in report["checks"] if (c["path"], c["name"]) == (file, name)}


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    programs = {**PROVED, **VIOLATED, **ENDLESS}
    return check(tmp_path_factory.mktemp("large"), {f"{k}.hs": v for k, v in programs.items()})


@pytest.mark.parametrize("name", [*PROVED, *VIOLATED])
def test_many_branches_and_long_code_are_decided(large, name):
    assert verdicts(large, f"{name}.hs", "f") == {"proved" if name in PROVED else "violated"}


@pytest.mark.parametrize("name", ENDLESS)
def test_what_has_no_end_costs_at_most_its_own_check(large, name):
    assert verdicts(large, f"{name}.hs", "add") == {"proved"}
    assert verdicts(large, f"{name}.hs", "f") in ({"proved"}, {"unknown"})


CPP = "{-# LANGUAGE CPP #-}\n"
DOUBLING = "".join(f"#define A{n + 1} A{n} A{n}\n" for n in range(60))
NESTED = "".join(f"#define A{n + 1} A{n}\n" for n in range(100))
REFUSED = {
    "Size.hs": (HEAD + "-- padding\n" * 400_000, "4 MB"),
    "Expansion.hs": (f"{CPP}{DOUBLING}{HEAD}x = A60\n", "300,000"),
    "Macros.hs": (f"{CPP}{NESTED}{HEAD}x = A100\n", "64"),
    "Header.hs": (f'{CPP}#include "Header.hs"\n{HEAD}', "16"),
    "Nesting.hs": (f"{HEAD}x = {'(' * 101}1{')' * 101}\n", "100"),
    "Annotation.hs": (f"{HEAD}{{- STM invariant {'(' * 31}True{')' * 31} -}}\n", "30"),
    "Length.hs": (f"{HEAD}{{- STM invariant {'True && ' * 3000}True -}}\n", "20,000"),
}


def test_a_refusal_names_the_limit(tmp_path):
    report = check(tmp_path, {name: text for name, (text, _) in REFUSED.items()})
    for name, (_, limit) in REFUSED.items():
        messages = [d["message"] for d in report["diagnostics"] if d["path"] == name]
        messages += [line for line in report["errors"] if name in line]
        assert any(limit in message for message in messages), (name, messages)


def test_a_cycle_of_imports(tmp_path):
    one = HEAD.replace("module M", "module A (module A, module B)").replace("Control.Monad", "B")
    one += "x = y\nf s = atomically (add s x)\n"
    two = "module B (module A, module B) where\nimport A\ny = x\ntype T = [T]\n"
    report = check(tmp_path, {"A.hs": one, "B.hs": two})
    assert verdicts(report, "A.hs", "add") == {"proved"}


@pytest.mark.parametrize("start", ["command", "spawned workers"])
def test_nothing_in_the_project_is_run(tmp_path, start):
    mark = tmp_path / "ran"
    write = f"writeFile {json.dumps(str(mark))} []"
    modules = ["stmcheck", "z3", "yaml", "sitecustomize", *sys.stdlib_module_names]
    files = {f"{name}.py": f"open({str(mark)!r}, 'w')\n" for name in modules}
    files["tool"] = f"#!/bin/sh\ntouch '{mark}'\n"
    files["Setup.hs"] = f"main = {write}\n"
    files["p.cabal"] = "name: p\nbuild-type: Custom\nlibrary\n  ghc-options: -F -pgmF ./tool\n"
    files["Counter.hs"] = (
        "{-# LANGUAGE TemplateHaskell, CPP #-}\n{-# OPTIONS_GHC -F -pgmF ./tool -pgmP ./tool #-}\n"
        + COUNTER.replace("import", "import Language.Haskell.TH\nimport")
        + f"x = $(runIO ({write}) >> [| 1 |])\n"
    )
    (tmp_path / "tool").touch(0o755)
    if start == "command":
        assert verdicts(check(tmp_path, files, "."), "Counter.hs", "lower") == {"violated"}
    else:
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        script = (
            "from stmcheck.analysis import Analysis\n"
            "with Analysis() as a: print(*(c.verdict for c in a.check(['Counter.hs']).checks))"
        )
        command = [sys.executable, "-P", "-c", script]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
        assert done.stdout.split() == ["violated"], done.stderr
    assert not os.path.exists(mark)
