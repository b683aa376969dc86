"""Invariants and contracts: their types, their lowering and their errors."""

import textwrap

import pytest

from lowering_kit import load, load_text
from stmcheck.ir.printer import show, show_contract, show_predicate
from stmcheck.names.project import Project
from stmcheck.typecheck.types import show_type

STATE = """
data Tank = Tank {size :: Int, level :: TVar Int, log :: TBQueue Int} | Dry
data Pool = Pool {tanks :: [TVar Int], spare :: Maybe (TVar Int)}
data Box a = Box (TVar a)
total :: TVar Int
total = unsafePerformIO (newTVarIO 0)
bump :: TVar Int -> Int -> STM Int
bump v n = modifyTVar v (+ n) >> readTVar v
pair :: (Int, Int) -> Maybe Int
pair (a, _) = Just a
"""


def annotated(*annotations, source=STATE):
    return load(textwrap.dedent(source) + "".join(f"\n{{- STM {each} -}}" for each in annotations))


def invariant(text, source=STATE):
    program = annotated(f"invariant {text}", source=source)
    assert [each.message for each in program.problems()] == []
    (found,) = program.invariants()
    return found


def contract(text):
    program = annotated(f"contract {text}")
    assert [each.message for each in program.problems()] == []
    return show_contract(program.specification(f"M.{text.split()[0]}").contract)


def test_clauses_keep_their_text():
    found = invariant("(total + 1) > 0 && (total < 9 || (total == 20))")
    assert [each.text for each in found.predicate] == [
        "(total + 1) > 0",
        "total < 9 || (total == 20)",
    ]
    assert found.text == "(total + 1) > 0 && (total < 9 || (total == 20))"


def test_an_invariant_on_a_constructor():
    found = invariant("Tank _ now _ | now >= old now")
    assert show_predicate(found.predicate) == (
        "case $self of {Tank $1 now $2 -> >= now[now] old[now]; _ -> True}"
    )
    assert (found.fields, found.field_names, found.uses_old) == ((1,), ("size", "now", "log"), True)


def test_a_bounded_queue_stands_for_its_elements():
    found = invariant("Tank {size, log} | length log <= size")
    assert "now[case log of {TBQueue $2 $3 -> $2}]" in show_predicate(found.predicate)


@pytest.mark.parametrize(
    "text",
    [
        "Pool {tanks} | sum tanks >= 0",
        "Pool {tanks} | all (\\v -> v == total) tanks",
        "Pool {tanks} | all (\\v -> v == v) tanks",
        "Pool {spare} | maybe True (> 0) spare",
    ],
)
def test_variables_that_are_not_fixed_are_trouble(text):
    assert invariant(text).trouble


def test_an_annotation_does_not_change_the_types_of_code():
    program = annotated("invariant v == length []", source="v = unsafePerformIO (newTVarIO 0)")
    assert "`Int`" in program.problems()[0].message
    assert show_type(program.binding("M.v").type) == "TVar Integer"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (
            "f :: TVar Int -> TVar Int -> IO ()\nf a b = go where go = f b a",
            "let go = f b a in guarding a b",
        ),
        (
            "f = do {a <- newTVarIO 1; b <- newTVarIO 2; a <- newTVarIO 3; pure ()}",
            "\\b -> guarding a b",
        ),
        (
            "f a = do {x <- newTVarIO 1; let {b = x}; atomically (writeTVar a (1 :: Integer))}",
            "let b = x in guarding a b",
        ),
    ],
)
def test_guarding_starts_where_the_last_variable_is_bound(source, expected):
    program = annotated("invariant in f | a <= b", source=source)
    assert program.problems() == []
    lowered = show(program.binding("M.f").body)
    assert expected + " by {<= now[a] now[b]}" in lowered
    assert lowered.count("guarding") == 1


def test_guarding_in_code_that_is_not_understood_is_trouble():
    source = "f :: IO ()\nf = do {a <- newTVarIO 1; True <- pure a; pure ()}"
    assert invariant("in f | a > 0", source).trouble


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "bump :: v:TVar[t,t'] -> {n | n > 0} -> "
            "| distinct v total <> t' == t + n | {r | r == t'}",
            "v:Ok -> n:{n | > n 0} -> | primDistinct v total <> == now[v] (+ old[v] n) | "
            "{r | == r now[v]}",
        ),
        (
            "bump :: v:Ok -> Any -> "
            "|| {total | distinct total v} <> {total' | total' > total} || Ok",
            "v:Ok -> $value1:Any -> | primDistinct total v <> > now[total] old[total] | Ok",
        ),
        ("bump :: Ok -> n:Ok -> {r | r > n}", "$value0:Ok -> n:Ok -> {r | > r n}"),
        (
            "pair :: ({a | a > 0}, Any) -> Just {r | r == a}",
            "$value0:((,) {a | > a 0} Any) -> "
            "(Just {r | == r (case $value0 of {(,) $1 $2 -> $1})})",
        ),
        (
            "pair :: p:{q | True} -> {Just p | p == fst q}",
            "p:{p | True} -> {$value1 | case $value1 of {Just p' -> == p' (fst p); _ -> False}}",
        ),
    ],
)
def test_contracts(text, expected):
    assert contract(text) == expected


def test_an_assumption_about_code_out_of_reach():
    program = annotated("assume hash :: Ok -> {h | h >= 0}", source="import Far (hash)")
    found = program.specification("hash")
    assert (found.assumed, show_type(found.type)) == (True, "a -> b")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("invariant totl > 0", "`totl` is not in scope; did you mean `total`?"),
        ("invariant total + 1", "this has type `Int`, but `Bool` is expected"),
        ("invariant 1", "this needs an instance `Num Bool`"),
        ("invariant Tank {log} | log > 0", "this needs an instance `Num [Int]`"),
        ("invariant t@Tank {} | t == t", "this needs an instance `Eq Tank`"),
        ("invariant readTVar total > 0", "this has type `Int`, but `TVar _` is expected"),
        ("invariant 0 < total < 9", "`<` next to `<` without brackets"),
        ("invariant Box v | v == 'c'", "this has type `Char`, but `a` is expected"),
        ("invariant Tank {levl} | True", "did you mean `level`?"),
        (
            "invariant Tnak {} | True",
            "there is no constructor `Tnak` in reach; did you mean `Tank`?",
        ),
        ("invariant Tank a | True", "`Tank` with 1 of its 3 fields"),
        ("invariant Just a | True", "`Just` is not this project's"),
        ("invariant Tank {size} | distinct size total", "`distinct` compares variables"),
        ("invariant old", "`old` takes one argument"),
        ("invariant in bmup | True", "did you mean `bump`?"),
        ("invariant in bump | total > 0", "names no variable of `bump`"),
        ("invariant in bump | w > 0", "`w` is not in scope"),
        ("contract nowhere :: Ok", "there is no function `nowhere` in this module"),
        ("contract length :: Ok -> Ok", "use `assume`"),
        ("contract pair :: Ok -> Ok -> Ok", "for a function, but the type here is `Maybe Int`"),
        ("contract pair :: Ok -> | True <> True | Ok", "for an STM action"),
        ("contract pair :: TVar[t,t'] -> Ok", "for a transactional variable"),
        ("contract bump :: Ok -> {r | r > 0} -> {r | old r > 0}", "`old` is not in scope"),
        ("contract bump :: TVar[t,t'] -> {n | n > t} -> Ok", "needs a state part"),
        ("contract bump :: TVar[t,t'] -> Ok -> | t' > 0 <> True | Ok", "afterwards, not before"),
        ("contract bump :: Ok -> Ok -> || {pair | True} <> Ok || Ok", "should be a transactional"),
        ("contract bump :: Ok -> Ok -> || Ok <> {total | True} || Ok", "with a prime"),
    ],
)
def test_errors(text, message):
    program = annotated(text)
    (problem,) = program.problems()
    assert message in problem.message
    assert problem.is_error
    assert not program.invariants()
    assert program.specification("M.bump") is program.specification("M.pair") is None


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (
            "f = (newTVarIO 1 >>= \\a -> pure ()) >> (newTVarIO 2 >>= \\a -> pure ())",
            "more than once",
        ),
        ("f a 0 = readTVar a\nf b _ = readTVar b", "do not all call `a` by that name"),
    ],
)
def test_an_ambiguous_variable(source, message):
    (problem,) = annotated("invariant in f | a > 0", source=source).problems()
    assert message in problem.message


def test_a_second_contract_is_an_error():
    program = annotated("contract pair :: Ok -> Ok", "contract pair :: Any -> Any")
    assert "already has a contract" in program.problems()[0].message
    assert program.specification("M.pair").text == "pair :: Ok -> Ok"


def test_an_invariant_in_another_file_of_the_project(tmp_path):
    files = {
        "p.cabal": "name: p\nlibrary\n  exposed-modules: M Rules Model.Tank\n",
        "Model/Tank.hs": "module Model.Tank where\nimport Control.Concurrent.STM\n"
        "data Tank = Tank (TVar Int)\n",
        "Rules.hs": "module Rules where\nimport Model.Tank\nok n = n > (0 :: Int)\n"
        "{- STM invariant Tank n | ok n -}\n",
        "M.hs": "module M where\nimport Model.Tank\n",
    }
    (tmp_path / "Model").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    program = load_text("", str(tmp_path / "M.hs"), Project())
    assert program.has_annotations()
    assert [each.text for each in program.invariants()] == ["Tank n | ok n"]
    assert program.binding("Rules.ok").parameters == ("n",)
