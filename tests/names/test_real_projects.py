"""Project files, buffers and the parts of Haskell that real projects lean on."""

import shutil

import pytest

from folders import VERDICTS
from lowering_kit import code, load, load_text
from stmcheck.analysis import Analysis
from stmcheck.ir import core
from stmcheck.ir.load import load_program
from stmcheck.ir.printer import show
from stmcheck.ir.walk import subexpressions
from stmcheck.names.fixity import Fixity
from stmcheck.names.project import Project
from stmcheck.typecheck.types import show_type

PROJECTS = VERDICTS / "projects"


def parts(program, kind, name="M.f"):
    return [each for each in subexpressions(program.binding(name).body) if isinstance(each, kind)]


def literal_types(source, extensions=""):
    found = parts(load(source, extensions), core.Method)
    return [show_type(each.types[0]) for each in found if each.name.endswith("fromInteger")]


@pytest.mark.parametrize(
    "path", [VERDICTS / "haskell" / "Extensions.hs", PROJECTS / "cabal/shop/src/Shop/Spliced.hs"]
)
def test_generated_code_is_well_formed(path):
    assert load_text(path.read_text("utf-8"), str(path)).problems() == []


@pytest.mark.parametrize(
    ("imports", "name", "expected"),
    [
        (["Control.Lens"], ".=", Fixity("none", 4)),
        (["Data.Aeson"], ".=", Fixity("right", 8)),
        (["Control.Lens.Lens", "Data.Aeson"], ".=", None),
        (["Elsewhere"], ".=", None),
        (["Elsewhere"], "^.", Fixity("left", 8)),
        (["Elsewhere"], "???", None),
        (["Test.Hspec"], "shouldBe", Fixity("none", 1)),
        (["Elsewhere"], "score", Fixity("left", 9)),
    ],
)
def test_fixities_out_of_reach(imports, name, expected):
    text = "".join(f"import {each}\n" for each in imports)
    assert Project({"/nowhere/M.hs": text}).scope("/nowhere/M.hs").fixity(name) == expected


def test_only_the_doubtful_part_of_a_chain_is_lost():
    source = "f a b = negate $ abs $ a + b ??? a"
    (lost,) = parts(load(source), core.Unsupported)
    assert source[lost.span.column - 1 :] == "a + b ??? a"


def test_what_a_branch_learns_stays_in_it():
    source = """
        data T a where {W :: T Word8; V :: T Word16}
        f :: T a -> a
        f t = let r = case t of {W -> 1 :: Word8; V -> 2} in r
    """
    program = load(source, "GADTs")
    assert parts(program, core.Unsupported) == []
    assert "Word8" not in [
        show_type(each.type) for let in parts(program, core.Let) for each in let.bindings
    ]


def test_a_function_from_out_of_reach_may_be_polymorphic():
    source = "f = elsewhere (\\run -> (run (1 :: Word8), run 2))"
    assert literal_types(source) == ["Word8", "?"]


@pytest.mark.parametrize(
    ("signature", "expected"),
    [
        ("a -> b -> Int", "Word8"),
        ("forall {a} b. a -> b -> Int", "?"),
        ("(a :: k) -> b -> Int", "?"),
    ],
)
def test_type_arguments_count_only_in_a_known_order(signature, expected):
    assert literal_types(f"g :: {signature}\ng = g\nf = g @Word8 1 ()") == [expected]


def test_an_overloaded_list_is_not_taken_for_a_list():
    assert "fromList" in code("f = elsewhere [True]", extensions="OverloadedLists")
    assert "fromList" not in code("f :: [Bool]\nf = [True]", extensions="OverloadedLists")


def test_a_synonym_that_refines_a_type_stays_opaque():
    source = """
        data T a where {W :: T Word8}
        pattern P :: () => (a ~ Word8) => T a
        pattern P = W
        f P = ()
    """
    assert "P{}" in code(source, extensions="GADTs, PatternSynonyms")


def test_recursion_through_a_synonym_is_seen():
    program = load("pattern P n <- (f -> n)\nf (P n) = n", "PatternSynonyms, ViewPatterns")
    assert "M.f" in program.binding("M.f").cycle


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.cabal", "name: a\nlibrary\n  hs-source-dirs src\n", "no field or section on line 3"),
        ("a.cabal", "name: a\n", "describes no library"),
        ("package.yaml", "name: a\nlibrary: [\n", "cannot be read as YAML on line 3"),
        ("package.yaml", "name: a\ndefaults: some/where@v1\n", "defaults from a file that is not"),
    ],
)
def test_a_malformed_project_file_is_reported(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    (tmp_path / "M.hs").write_text("module M where\n{- STM contract f :: Ok -}\nf = ()")
    with Analysis(workers=1) as analysis:
        (problem,) = analysis.check([tmp_path / "M.hs"]).diagnostics
    assert (problem.code, problem.severity) == ("syntax", "warning")
    assert name in problem.message
    assert message in problem.message


def test_invariants_elsewhere_follow_buffers_and_the_disk(tmp_path):
    shutil.copytree(PROJECTS / "cabal", tmp_path / "p")
    rules, user = (tmp_path / "p/shop/src/Shop" / name for name in ("Rules.hs", "Spliced.hs"))
    text, project = rules.read_text(), Project()
    rules.write_text("module Shop.Rules where")
    assert not project.with_record_invariants(str(user))
    project.set_buffer(str(rules), text)
    assert len(load_program(project, str(user)).invariants()) == 1
    project.set_buffer(str(rules), None)
    assert not load_program(project, str(user)).invariants()
    rules.write_text(text)
    project.file_changed(str(rules))
    assert project.with_record_invariants(str(user))


def test_an_unsaved_import_wins_over_the_disk():
    folder = PROJECTS / "cabal/base-types/lib/Types"
    project = Project({str(folder / "Operators.hs"): "module Types.Operators where\nlimit = 'x'"})
    program = load_program(project, str(folder / "Stock.hs"))
    assert "x" in show(program.binding("Types.Operators.limit").body)


def test_an_invariant_applies_in_a_module_that_does_not_import_it(tmp_path):
    shutil.copytree(PROJECTS / "cabal", tmp_path / "p")
    user = tmp_path / "p/shop/src/Shop/Bird.lhs"
    user.write_text(user.read_text().replace("> import Shop.Rules ()\n", ""))
    with Analysis(workers=1) as analysis:
        assert [str(each.verdict) for each in analysis.check([user]).checks] == ["violated"]


def test_a_local_wildcard_binding_may_supply_any_unknown_name():
    program = load("f o = n where {n = abs limit; Options {..} = o}", "RecordWildCards")
    assert parts(program, core.Unsupported) == []
    assert "limit (perhaps a field)" in [each.name for each in parts(program, core.External)]


def test_a_constructor_says_which_instances_it_builds():
    program = load("data T a where {W :: T Word8; Any :: a -> T a}", "GADTs")
    narrow, general = program.constructors("M.T")
    assert (show_type(narrow.refined_result), general.refined_result) == ("T Word8", None)
