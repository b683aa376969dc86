"""Which branch of an `#if` the project files choose, and what is said when they cannot."""

import pytest

from stmcheck.analysis import Analysis
from stmcheck.names.project import Project

CABAL = "name: p\nversion: 1.2\nflag fast\n  default: False\nlibrary\n"
FLAGGED = CABAL + "  if flag(fast)\n    cpp-options: -DX\n"
HPACK = "name: p\nlibrary:\n"
CONTRACT = "{- STM contract f :: {x | x > 0} -}\n"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def module(condition):
    branches = f"#if {condition}\nn = 1\n#else\nn = 0\n#endif\n"
    return f"module M where\n{CONTRACT}f, n :: Int\nf = n\n{branches}"


@pytest.fixture
def read(tmp_path):
    """The value of a condition, or None if it is not known; and the faults of the project."""

    def run(files, condition="defined X"):
        write(tmp_path, {"M.hs": module(condition), **files})
        project, path = Project(), str(tmp_path / "M.hs")
        parsed = project.module(path)
        value = None if parsed.problems else "n = 1" in parsed.expanded_text
        return value, "\n".join(project.faults(path))

    return run


@pytest.mark.parametrize(
    ("body", "is_defined"),
    [
        ("{\nif os(linux) {\nif true { cpp-options: -DX }\n}\n}", True),
        ("  if os(osx)\n  {\n  cpp-options: -DX\n  }\n  else { cpp-options: -DY }", False),
        ("  if false {\n  } elif flag(FAST) {\n  } else {\n  cpp-options: -DX\n  }", True),
        ("  if false\n    if true {\n    } else {\n    }\n    cpp-options: -DX", True),  # as Cabal
        ("  cpp-options: {\n-DY\n-DX\n}", True),
        ("  if false -- {\n    cpp-options: -DX", False),
        ("  if true\n    cpp-options: -DX\n  cpp-options: -UX", True),
        ("  cpp-options: -D X", True),
        ('  cpp-options: "-DY=a -DX"', False),
        ("  cpp-options: -DY=a,-DX", False),
        ("  cpp-options: -DX\n  ghc-options: -optP -UX", False),
        ("  cpp-options: -include x.h\n  include-dirs: inc", True),
        ("  ghc-options: -Iinc -optP-include -optPx.h", True),
        ("  includes: x.h\n  include-dirs: inc\n  cc-options: -DX", False),
    ],
)
def test_cabal_files(read, body, is_defined):
    assert read({"p.cabal": CABAL + body, "inc/x.h": "#define X\n"}) == (is_defined, "")


@pytest.mark.parametrize(
    ("compiler", "holds"),
    [
        ("ghc ^>= 9.12.1", True),
        ("ghc == 9.*", True),
        ("ghc == 9.12", False),
        ("ghc > 9.12.2", False),
        ("ghc <= 9.12.2", True),
        ("ghc == { 9.10.1, 9.12.2 }", True),
        ("ghc >= 9 || < 8 && < 7", True),
        ("ghcjs", False),
    ],
)
def test_compiler_versions(read, compiler, holds):
    assert read({"p.cabal": f"{CABAL}  if impl({compiler})\n    cpp-options: -DX"}) == (holds, "")


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("defined VERSION_stm_chans && defined MIN_VERSION_p", True),
        ("defined VERSION_text || defined MIN_VERSION_text", False),
        ("MIN_VERSION_stm_chans(2,9,0)", True),
        ("MIN_VERSION_stm_chans(3,0,0)", False),
        ("MIN_VERSION_p(1,2,0) && !MIN_VERSION_p(1,2,1)", True),
        ("MIN_VERSION_base(4,21,0) && !MIN_VERSION_base(4,22,0)", True),
        ("MIN_VERSION_mtl(2,3,0)", False),
        ("defined TOOL_VERSION_alex", None),
    ],
)
def test_versions_of_packages(read, condition, holds):
    files = {
        "p.cabal": CABAL + "  build-depends: base, stm-chans >= 1 && < 3, mtl, q:{a, b} ^>= {1, 2}",
        "cabal.project": "packages: .",
        "cabal.project.freeze": "constraints: any.mtl ==2.2.2,\n  any.stm ==2.5",
    }
    assert read(files, condition) == (holds, "")


@pytest.mark.parametrize(
    ("files", "is_defined"),
    [
        ({"cabal.project": "packages: .\npackage p\n  flags: +fast"}, True),
        ({"cabal.project": "packages: .\npackage q\n  flags: +fast"}, False),
        ({"cabal.project": "packages: .\nconstraints: p +fast"}, True),
        (
            {"cabal.project": "packages: .\nflags: fast", "cabal.project.local": "flags: -fast"},
            False,
        ),
        ({"cabal.project": "packages: .\nprogram-options\n  ghc-options: -DX"}, True),
        ({"cabal.project": "packages: .\nif os(linux)\n  package *\n    ghc-options: -DX"}, True),
        ({"cabal.project": "packages: .\nghc-options: -DX"}, None),
        ({"cabal.project": "packages: ./{q,{r,p}}.cabal\nflags: +fast"}, True),
        (
            {"cabal.project": "import: a/b", "a/b": "import: c", "a/c": "packages: .\nflags: fast"},
            True,
        ),
        ({"cabal.project": "packages: .\nimport: cabal.project"}, False),
        ({"stack.yaml": "flags: {p: {fast: true}}"}, True),
        ({"stack.yaml": "ghc-options: {$locals: -Wall -DX}"}, True),
        ({"stack.yaml": "ghc-options: {p: -UX, $everything: -DX}"}, False),
    ],
)
def test_cabal_project_and_stack(read, files, is_defined):
    assert read({"p.cabal": FLAGGED, **files}) == (is_defined, "")


@pytest.mark.parametrize(
    ("text", "is_defined"),
    [
        (HPACK + "  verbatim: |\n    if os(linux)\n      cpp-options: -DX", True),
        (HPACK + "  cpp-options: -DX\n  verbatim: {cpp-options: -DY}", False),
        (HPACK + "  verbatim: [{cpp-options: null}]\ncpp-options: -DX", False),
        (HPACK + "  when: {condition: true, verbatim: {cpp-options: -DX}}", True),
        ("name: p\nverbatim: |\n  library\n    cpp-options: -DX", True),
        ("name: p\nlibrary: !include a/b.yaml", True),
        ("_shared: !include a/c.yaml\n" + HPACK + "  cpp-options: *options", True),
    ],
)
def test_hpack(read, text, is_defined):
    others = {"a/b.yaml": "<<: !include c.yaml", "a/c.yaml": "cpp-options: &options [-DX]"}
    assert read({"package.yaml": text, **others}) == (is_defined, "")


def test_hpack_bounds(read):
    text = HPACK + "  dependencies: {a: 1.10}\ndependencies: [a < 1, {name: b, version: < 2}]"
    condition = "MIN_VERSION_a(1,10,0) && !MIN_VERSION_a(1,11,0) && !MIN_VERSION_b(2,0,0)"
    assert read({"package.yaml": text}, condition) == (True, "")


@pytest.mark.parametrize(
    ("name", "text", "value", "message"),
    [
        ("p.cabal", CABAL + "  if flag(gone)\n    cpp-options: -DX", None, "`flag(gone)`"),
        ("p.cabal", CABAL + "  if linux\n  else\n    cpp-options: -DX", None, "be evaluated"),
        ("p.cabal", CABAL + "  if impl(ghc => 9)\n    cpp-options: -DY", False, "be evaluated"),
        ("p.cabal", CABAL + "  if true {\n  cpp-options: -DX", True, "never closed on line 6"),
        ("p.cabal", CABAL + "  import: gone", False, "not a common stanza"),
        ("p.cabal", CABAL + "  build-depends: a 1", False, "bounds on `a`"),
        ("p.cabal", CABAL + "  if true {" * 2000, False, "on line 6"),
        ("cabal.project", "import: https://example.invalid/c", False, "is not fetched"),
        ("cabal.project", "import: gone", False, "imports `gone`, which is not here"),
        ("package.yaml", HPACK + "  <<: !include gone", False, "includes `gone`, which is not"),
        ("package.yaml", "a: !!bool maybe", False, "cannot be read"),
        ("package.yaml", "a: !include package.yaml", False, "cannot be read"),
        ("package.yaml", "library: &a {when: [*a, *a]}", False, "too many conditionals"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_what_is_not_understood_is_reported(read, name, text, value, message):
    found, faults = read({"p.cabal": CABAL, name: text} if "project" in name else {name: text})
    assert found is value
    assert message in faults


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"p.cabal": CABAL + "  ghc-options: -fplugin=P"}, "plugin `P` may change this module"),
        ({"p.cabal": CABAL + "  ghc-options: -fplugin-opt=P:a -pgmF tool"}, ""),
        ({"A.hs": "{-# OPTIONS_GHC -F -pgmF tool #-}\nmodule A where"}, "change the module `A`"),
        ({"B.hs": "{-# OPTIONS_GHC -F -pgmF tool #-}\nmodule B where"}, ""),
        ({"B.hsc": "module B where\nimport qualified M"}, "`B.hsc` imports this module"),
        ({"B.hsc": "module B where\nimport M.Other"}, ""),
    ],
)
def test_code_that_is_not_seen_is_reported(read, files, message):
    sources = {"M.hs": "module M where\nimport A", "A.hs": "module A where"}
    _, faults = read({"p.cabal": CABAL, **sources, **files})
    assert message in faults
    assert bool(faults) == bool(message)


def test_haskell_beside_the_source_for_a_preprocessor_is_not_trusted(tmp_path):
    user = f"module M where\nimport A\n{CONTRACT}f :: Int\nf = n"
    stale = "module A where\nn :: Int\nn = 1\n"
    write(tmp_path, {"p.cabal": CABAL, "M.hs": user, "A.hs": stale, "A.hsc": stale + CONTRACT})
    with Analysis(workers=1, fork=True) as analysis:
        report = analysis.check([tmp_path / "M.hs"])
    assert [str(each.verdict) for each in report.checks] == ["unknown"]
    assert any("`A` belongs to the project" in each.message for each in report.diagnostics)


@pytest.mark.parametrize(
    ("files", "name", "text"),
    [
        ({"p.cabal": FLAGGED, "cabal.project": "packages: .\nimport: a"}, "a", "flags: +fast"),
        ({"package.yaml": HPACK + "  <<: !include a"}, "a", "cpp-options: -DX"),
        ({"p.cabal": CABAL + "  cpp-options: -include a.h"}, "a.h", "#define X"),
    ],
)
def test_a_change_to_any_file_that_was_read_is_seen(tmp_path, files, name, text):
    write(tmp_path, {"M.hs": module("defined X"), **files})

    def verdicts(analysis):
        report = analysis.check([tmp_path / "M.hs"])
        assert str(tmp_path / name) in report.reads
        return [str(each.verdict) for each in report.checks]

    with Analysis(workers=1, fork=True, cache=tmp_path / ".cache") as running:
        assert verdicts(running) in (["violated"], ["unknown"])
        write(tmp_path, {name: text})
        with Analysis(workers=1, fork=True, cache=tmp_path / ".cache") as restarted:
            assert verdicts(restarted) == ["proved"]
        running.file_changed(tmp_path / name)
        assert verdicts(running) == ["proved"]


def test_a_proof_is_not_remembered_for_code_that_has_come_into_doubt(tmp_path):
    path, start = tmp_path / "M.hs", f'#include "absent.h"\n{CONTRACT}f, n :: Int\nf = n\n'
    found = []
    with Analysis(workers=1, fork=True) as analysis:
        for doubted, sure in [("m", "n"), ("n", "m")]:
            analysis.set_text(path, f"{start}#ifdef X\n{doubted} = 1\n#endif\n{sure} = 1\n")
            found += [str(each.verdict) for each in analysis.check([path]).checks]
    assert found == ["proved", "unknown"]
