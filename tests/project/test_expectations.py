"""The checker of `-- expect` comments fails when it should."""

import pytest

from expectations import unmet
from stmcheck.analysis import Analysis

HEADER = """\
module Tank where
import Control.Concurrent.STM
data Tank = Tank {level :: TVar Int}
{- STM invariant Tank{level} | level >= 0 -}
"""
GOOD = "fill t = atomically (writeTVar (level t) 1)"
BAD = "drain t = atomically (writeTVar (level t) (-1))"
STUCK = "wait t = atomically (writeTVar (level t) 1 >> retry)"


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as made:
        yield made


def assert_begin(found, beginnings):
    assert len(found) == len(beginnings), found
    assert all(map(str.startswith, found, beginnings)), found


@pytest.mark.parametrize(
    ("body", "complaints"),
    [
        (f"{GOOD} -- expect: proved", []),
        (f"{GOOD} -- expect: violated", ["5: expected violated, found proved"]),
        (f"-- expect drain: not-proved\n{BAD}", []),
        (f"-- expect fil: silent\n{GOOD}", ["5: `fil` is no top-level declaration"]),
        (f"-- expect t: unchecked\n{GOOD}", ["5: `t` is no top-level declaration"]),
        (f"{GOOD} -- expect: silent", []),
        ("one = 1 -- expect: unchecked", []),
        ("{- STM invariant Tank{level} | level < 9 -} -- expect: silent", []),
        ("{- STM is used here -} -- expect: silent", []),
        (f"-- expect: silent\n{GOOD}", ["5: there is no code"]),
        ("{- one = 1 -} -- expect: unchecked", ["5: there is no code"]),
        ("{-\none = 1 -- expect: silent\n-}", ["6: there is no code"]),
        (f"{GOOD} -- expect proved", ["5: the expectation cannot be read"]),
        (f"{GOOD} -- expect: prooved", ["5: `prooved` is no outcome"]),
        (f"{GOOD} -- expect: warns", ["5: `warns` needs a code"]),
        (f"{GOOD} -- expect: proved\n{BAD}", ["6: unexpected [invariant-broken]"]),
        (f"{STUCK} -- expect: proved", ["5: unexpected [never-commits]"]),
        (f"{STUCK} -- expect: proved never-commits", []),
        (f"{BAD} >> {STUCK[9:]} -- expect: violated", ["5: unexpected [never-commits]"]),
        (f"{BAD} -- expect: violated may-crash", ["5: expected violated may", "5: unexpected"]),
        (f"{GOOD} -- expect *: violated\n{BAD}", []),
        (f"{GOOD} -- expect *: proved\n{BAD}", ["5: expected proved", "6: unexpected"]),
        (f"{BAD} -- expect: proved (known gap: violated)", []),
        (f"{GOOD} -- expect: proved (known gap: unknown)", ["5: the known gap has closed"]),
        (f"{BAD} -- expect: proved (known gap: unknown)", ["5: expected unknown", "5: unexpected"]),
        (f"{STUCK} -- expect: proved (known gap: warns never-commits)", []),
        (f"{GOOD} -- expect: proved (known gap: warns never-commits)", ["5: the known gap has"]),
    ],
)
def test_one_file(analysis, tmp_path, body, complaints):
    path = tmp_path / "Tank.hs"
    path.write_text(f"{HEADER}{body}\n", "utf-8")
    assert_begin(unmet(analysis, path), [f"Tank.hs:{each}" for each in complaints])


def test_literate_prose_is_no_code(analysis, tmp_path):
    path = tmp_path / "One.lhs"
    path.write_text("Prose -- expect: silent\n\n> one = 1 -- expect: silent\n", "utf-8")
    assert unmet(analysis, path) == ["One.lhs:1: there is no code on this line"]


@pytest.mark.parametrize(
    ("is_project", "here", "there", "complaints"),
    [
        (True, "*: violated", "", []),
        (False, "*: violated", "", ["Tank.hs:5: expected violated, found proved"]),
        (True, "*: proved", "", ["Tank.hs:5: expected proved", "Use.hs:5: unexpected"]),
        (True, "*: proved", " -- expect: violated", ["Tank.hs:5: expected proved"]),
        (True, "*: violated\n-- expect fill: proved", "", []),
        (True, "fill: proved", "", []),
    ],
)
def test_a_star_takes_in_the_cabal_project(analysis, tmp_path, is_project, here, there, complaints):
    if is_project:
        cabal = "name: tank\nlibrary\n  hs-source-dirs: src\n  exposed-modules: Tank, Use\n"
        (tmp_path / "tank.cabal").write_text(cabal, "utf-8")
    (folder := tmp_path / "src").mkdir()
    (folder / "Tank.hs").write_text(f"{HEADER}{GOOD} -- expect {here}\n", "utf-8")
    imports = "import Control.Concurrent.STM\nimport Tank (Tank (..))\n"
    namesake = BAD.replace("drain", "fill")
    (folder / "Use.hs").write_text(f"module Use where\n{imports}\n{namesake}{there}\n", "utf-8")
    assert_begin(unmet(analysis, folder / "Tank.hs"), complaints)
