import random
import subprocess
from textwrap import dedent

import pytest

from haskell_text import body_of, show
from stmcheck.names.fixity import associate, associate_pattern
from stmcheck.names.project import Project, library_scope
from stmcheck.names.scope import Entity
from stmcheck.syntax import ast

A = """
    module A (T(..), U(U1), C(..), f, (<+>)) where
    infixr 5 <+>
    data T = T {size :: Int}
    data U = U1 | U2
    class C a where m :: a
    f = 1
    hidden = 2
    a <+> b = a
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(dedent(text))
        return Project()

    return write


def meaning(found):
    if isinstance(found, Entity):
        return found.qualified
    return " | ".join(
        [each.qualified for each in found.candidates] + ["?" + m for m in found.out_of_reach]
    )


def meanings(scope, names):
    return [meaning(scope.value(name)) for name in names.split()]


@pytest.mark.parametrize(
    ("imports", "names", "expected"),
    [
        ("import A", "f A.f hidden U1 U2 m", ["A.f", "A.f", "", "A.U1", "", "A.m"]),
        ("import qualified A as Q", "f A.f Q.f Q.<+>", ["", "", "A.f", "A.<+>"]),
        ("import A qualified", "f A.size", ["", "A.size"]),
        ("import A (T(..))", "T size f U1", ["A.T", "A.size", "", ""]),
        ("import A (T, m)", "T m", ["", "A.m"]),
        ("import A hiding (f, U1, C(..))", "f U1 m size", ["", "", "", "A.size"]),
        ("import A\nimport Again", "f Again.f", ["A.f", "A.f"]),
        ("import A\nimport Other", "f Other.f", ["A.f | Other.f", "Other.f"]),
        ("import Again", "size x", ["A.size", "?Far"]),
        ("import Far (x)\nimport qualified Away", "x y Away.y", ["?Far", "", "?Away"]),
        ("import Far (R(..))", "y", ["?Far"]),
        ('import "elsewhere" A', "f", ["?A"]),
        ("import A (f,, T(", "f", ["?A"]),
        ("f = 1", "f Main.f : (,)", ["Main.f", "Main.f", "Model.Prim.:", "Model.Prim.(,)"]),
        ("", "Just", ["Model.Prim.Just"]),
        ("import Prelude ()", "Just", [""]),
        ("{-# LANGUAGE NoImplicitPrelude #-}\nimport Acme", "Just", ["?Acme"]),
        ("{-# LANGUAGE TemplateHaskell #-}\nmakeLenses ''T", "x", ["?Main"]),
        ("import Data.List (notModelled)", "notModelled misspelt", ["?Data.List", ""]),
    ],
)
def test_imports(write, imports, names, expected):
    project = write(
        {
            "A.hs": A,
            "Again.hs": "module Again (module X) where\nimport A as X\nimport Far as X (x)",
            "Other.hs": "module Other where\nf = 2",
            "Main.hs": imports,
        }
    )
    assert meanings(project.scope("Main.hs"), names) == expected


def test_entities(write):
    scope = write({"A.hs": A}).scope("A.hs")
    assert scope.value("size").parent is scope.type("T") is scope.defined_type("T")
    assert [each.kind for each in scope.type("T").children] == ["constructor", "field"]
    exported = [scope.is_exported(scope.value(name)) for name in ("f", "hidden", "U1", "U2", "m")]
    assert exported == [True, False, True, False, True]
    assert scope.type("->").qualified == "Model.Prim.->"
    assert "Prelude" in scope.value("misspelt").unmodelled


def test_a_signature_alone_is_a_primitive():
    primitive = library_scope("Model.Prim").value("primRetry")
    assert primitive.declaration is None
    assert primitive.signature.names == ("primRetry",)


def test_duplicate_fields(write):
    project = write(
        {
            "A.hs": "module A where\ndata P = P {x :: Int} | Q {x :: Int}\ndata R = R {x :: Int}",
            "B.hs": "import A (R(x))",
            "C.hs": "{-# LANGUAGE NoFieldSelectors #-}\ndata T = T {x :: Int}\nx = 1",
        }
    )
    assert meanings(project.scope("A.hs"), "x") == ["A.P.x | A.R.x"]
    assert meanings(project.scope("B.hs"), "x") == ["A.R.x"]
    assert meanings(project.scope("C.hs"), "x") == ["Main.x"]
    assert [each.qualified for each in project.scope("C.hs").fields("x")] == ["Main.T.x"]


def test_modules_that_all_export_one_another(write):
    names = [f"M{n}" for n in range(20)]
    files = {}
    for name in names:
        imports = "".join(f"import {other} as X\n" for other in names if other != name)
        files[f"{name}.hs"] = f"module {name} (module X, v{name}) where\n{imports}v{name} = 1"
    project = write(files)
    for name in ("M0", "M7"):
        assert meanings(project.scope(f"{name}.hs"), "vM19 vM0 no") == ["M19.vM19", "M0.vM0", ""]
    assert len(project.scope("M0.hs").project_imports()) == 19


def test_a_cycle_through_import_lists(write):
    project = write(
        {
            "A.hs": "module A (T(T), module B) where\nimport B (U(..))\ndata T = T",
            "B.hs": "module B (U(..), module A) where\nimport {-# SOURCE #-} A (T(..))\ndata U = V",
            "M.hs": "import A",
        }
    )
    scope = project.scope("M.hs")
    assert meanings(scope, "T V W") == ["A.T", "B.V", ""]
    assert [meaning(scope.type(name)) for name in "TUV"] == ["A.T", "B.U", ""]


def test_a_project_module_wins_over_a_model_and_keeps_apart_from_it(write):
    project = write(
        {"Data/List.hs": "module Data.List where\nsort = 1", "M.hs": "import Data.List"}
    )
    entity = project.scope("M.hs").value("sort")
    assert not entity.scope.is_library
    assert entity.qualified == "Data.List'.sort"


def test_the_module_name_implies_a_root(write):
    project = write({"src/A.hs": A, "src/B/C.lhs": "> module B.C where\n> import A"})
    assert project.scope("src/B/C.lhs").value("f").scope.module.path == "src/A.hs"
    assert project.source_files("src/A.hs") == []


CABAL = """
    name: app
    flag old
      default: False
    common shared
      default-extensions:
        -- a comment
        LambdaCase, CPP
    library
      import: shared
      hs-source-dirs: src
    executable app
      import: shared
      main-is: Main.hs
      build-depends: base >= 4, app, near
      cpp-options: -DSIZE=3
      if flag(old) || os(windows) || impl(ghc < 8.0)
        hs-source-dirs: old
      else
        hs-source-dirs: exe
"""
HPACK = """
    name: app
    default-extensions: [LambdaCase, CPP]
    library:
      source-dirs: src
    executables:
      app:
        main: Main.hs
        dependencies: [base >= 4, app, near]
        cpp-options: -DSIZE=3
        when:
          condition: os(windows)
          then: {source-dirs: old}
          else: {source-dirs: exe}
"""


@pytest.mark.parametrize(
    "description",
    [
        {"app/app.cabal": CABAL, "cabal.project": "packages: app\n  libs/*/*.cabal"},
        {"app/package.yaml": HPACK, "stack.yaml": "packages: [app, libs/near, libs/unused]"},
    ],
)
def test_project_files(write, description):
    sources = {
        "app/exe/Main.hs": "import A\nimport Near (n)\nimport Unused (u)\nit = SIZE",
        "app/src/A.hs": A,
        "libs/near/Near.hs": "module Near where\nn = 1",
        "libs/unused/Unused.hs": "module Unused where\nu = 1",
    }
    others = {
        "app/old/A.hs": "module A where",
        "libs/near/near.cabal": "name: near\nlibrary",
        "libs/unused/unused.cabal": "name: unused\nlibrary",
    }
    project = write(sources | others | description)
    scope = project.scope("app/exe/Main.hs")
    assert meanings(scope, "f n u") == ["A.f", "Near.n", "?Unused"]
    assert "LambdaCase" in scope.module.extensions
    assert show(body_of(scope.module, "it")) == "3"
    assert project.source_files("app/src/A.hs") == sorted(sources)


@pytest.mark.parametrize(
    ("fields", "identity"),
    [
        ("mixins: base hiding (Prelude), acme (Acme as Prelude)", "?Prelude"),
        ("mixins: base hiding (Prelude)", "?Prelude"),
        (
            "if flag(undeclared)\n    mixins: base hiding (Prelude), relude (Relude as Prelude)",
            "?Prelude",
        ),
        ("mixins: base hiding (Prelude), relude (Relude as Prelude), relude", "Model.Base.id"),
        (
            "mixins: base hiding (Prelude), base-prelude (BasePrelude as Prelude)",
            "Model.Category.id",
        ),
        ("build-depends: rerebase", "Model.Category.id"),
        ("build-depends: rerebase, base\n  mixins: rerebase ()", "Model.Base.id"),
    ],
)
def test_the_prelude_is_the_one_that_the_package_asks_for(write, fields, identity):
    files = {"p.cabal": f"name: p\nlibrary\n  {fields}", "A.hs": "module A where"}
    assert meanings(write(files).scope("A.hs"), "id") == [identity]


def test_a_mixin_renames_a_module_of_the_project_or_of_base(write):
    cabal = (
        "name: p\nlibrary own\n  hs-source-dirs: own\n  exposed-modules: Own\n"
        "library\n  hs-source-dirs: src\n  build-depends: base, own\n"
        "  mixins: base (Prelude as Plain), p:own (Own as Prelude)"
    )
    own, user = "module Own where\nf = 1", "module A where\nimport Plain (id)"
    project = write({"p.cabal": cabal, "own/Own.hs": own, "src/A.hs": user})
    assert meanings(project.scope("src/A.hs"), "f id") == ["Own.f", "Model.Base.id"]


def test_hpack_gives_a_mixin_to_its_package(write):
    yaml = "name: p\nlibrary: {source-dirs: .}\ndependencies:\n"
    yaml += (
        "- {name: base, mixin: [hiding (Prelude)]}\n- {name: relude, mixin: [(Relude as Prelude)]}"
    )
    scope = write({"package.yaml": yaml, "A.hs": "module A where"}).scope("A.hs")
    assert meanings(scope, "head") == ["Model.NonEmpty.head"]


@pytest.mark.parametrize("text", ["[", "- a", "library: 3\ntests: {a: {when: [1]}}", "when: &a {}"])
def test_a_faulty_project_file_falls_back_on_the_implied_root(write, text):
    project = write({"package.yaml": text, "A.hs": A, "M.hs": "import A"})
    assert meanings(project.scope("M.hs"), "f") == ["A.f"]


def test_a_change_drops_only_what_depends_on_it(write):
    project = write({"A.hs": A, "M.hs": "import A\nimport New (n)", "Apart.hs": "x = 1"})
    first, apart = project.scope("M.hs"), project.scope("Apart.hs")
    assert meanings(first, "f n") == ["A.f", "?New"]
    project.set_buffer("A.hs", "module A where\ng = 1")
    assert meanings(project.scope("M.hs"), "f g") == ["", "A.g"]
    assert project.scope("M.hs").module is first.module
    assert project.scope("Apart.hs") is apart
    project.set_buffer("A.hs", None)
    assert meanings(project.scope("M.hs"), "f n") == ["A.f", "?New"]
    write({"New.hs": "module New where\nn = 1"})
    project.file_changed("New.hs")
    assert meanings(project.scope("M.hs"), "n") == ["New.n"]


def test_a_change_to_a_header_is_seen(write):
    project = write({"a.h": "#define N 1", "M.hs": '#include "a.h"\nit = N'})
    assert show(body_of(project.module("M.hs"), "it")) == "1"
    write({"a.h": "#define N 2"})
    project.file_changed("a.h")
    assert show(body_of(project.module("M.hs"), "it")) == "2"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("a <+> b <+> c", "((<+> a) ((<+> b) c))"),
        ("a - b - c * d", "((- ((- a) b)) ((* c) d))"),
        ("- a * b + c", "((+ Negate(((* a) b))) c)"),
        ("a == - b", "((== a) Negate(b))"),
        ("a $ b ?? c", "(($ a) ((?? b) c))"),
        ("a == b == c", "<`==` next to `==` without brackets>"),
        ("a + b ?? c", "<the operator `??`, whose fixity is not known>"),
    ],
)
def test_association(write, source, expected):
    scope = write({"A.hs": A, "M.hs": f"import A\nimport Far\nit = {source}"}).scope("M.hs")
    assert show(associate(body_of(scope.module, "it"), scope.fixity)) == expected


def test_association_of_patterns(write):
    scope = write({"M.hs": "f (a : b : c) = 1"}).scope("M.hs")
    (chain,) = scope.module.declarations[0].syntax.clauses[0].patterns
    expected = "ConstructorPattern(: [a ConstructorPattern(: [b c])])"
    assert show(associate_pattern(chain, scope.fixity)) == expected


@pytest.mark.needs("ghc")
def test_chains_group_as_under_ghc(write):
    chance = random.Random(2)
    fixities = {"+.": "l 6", "-.": "l 6", "*.": "l 7", "^.": "r 8", "&.": "r 3", "%.": "l 1"}
    lines = [f"infix{fixity} {name}" for name, fixity in fixities.items()]
    lines += [f'a {name} b = "(({name} " ++ a ++ ") " ++ b ++ ")"' for name in fixities]
    for index in range(40):
        operators = chance.choices(list(fixities), k=6)
        lines.append(f"e{index} = x " + " ".join(f"{name} x" for name in operators))
    lines += ['x = "x"', f"main = mapM_ putStrLn [{', '.join(f'e{n}' for n in range(40))}]"]
    scope = write({"M.hs": "\n".join(lines)}).scope("M.hs")
    chains = [body_of(scope.module, f"e{index}") for index in range(40)]
    assert all(isinstance(chain, ast.Chain) for chain in chains)
    ours = [show(associate(chain, scope.fixity)) for chain in chains]
    assert ours == subprocess.check_output(["runghc", "M.hs"], text=True).splitlines()
