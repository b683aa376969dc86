"""Inference and lowering of ordinary Haskell."""

from pathlib import Path

import pytest

import stmcheck.library
from lowering_kit import code, load, load_text
from stmcheck.ir import core
from stmcheck.ir.lint import lint_binding
from stmcheck.ir.load import LoadedProgram
from stmcheck.ir.walk import subexpressions
from stmcheck.names.project import Project, library_scope
from stmcheck.typecheck.classes import ModuleInstances, instances_for
from stmcheck.typecheck.modules import kept_with
from stmcheck.typecheck.types import (
    BOOL,
    CHAR,
    INT,
    UNKNOWN,
    TypeConstructor,
    TypeVariable,
    list_of,
    show_type,
)

MODELS = sorted(Path(stmcheck.library.__file__).parent.glob("Model/*.hs"))


def type_of(source, name="f", extensions=""):
    return show_type(load(source, extensions).binding(f"M.{name}").type)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("f g x = g (g x)", "(a -> a) -> a -> a"),
        ("f = 1", "Integer"),
        ("f = 1 / 2", "Double"),
        ("f = unsafePerformIO (newTVarIO 0)\ng = writeTVar f (1 :: Word8)", "TVar Word8"),
        ("f = unsafePerformIO (newTVarIO [])\ng = writeTVar f [True]", "TVar [Bool]"),
        ("f = h\nh = 0\ng :: Int\ng = f", "Int"),
        ("(f, g) = (1, 'c')\nh = f + length []", "Int"),
        ("f x = g x\ng x = if x then f x else 'c'", "Bool -> Char"),
        ("import Far\nf = 1\ng = far f", "?"),
        ("import Far\nf x = far (x + 1) && True", "? -> Bool"),
        ("import Far\nf = far\ng :: a -> a\ng = f", "?"),
        ("f = (\ng :: a -> a\ng = f", "?"),
        ("type P a = (a, a)\ntype L = []\nf :: L (P Int)\nf = []", "[(Int, Int)]"),
        ("type S m = STM\nf :: S m ()\nf = retry", "STM ()"),
        ("f :: (a ~ Word8) => a -> a\nf x = x", "Word8 -> Word8"),
        ("data P a = P {x :: a, n :: Int}\nf p = p {x = True}", "P a -> P Bool"),
    ],
)
def test_types(source, expected):
    assert type_of(source) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("f [] = 'a'\nf (x : _) = x", "\\$1 -> case $1 of {[] -> 'a'; : x $2 -> x}"),
        ("f x | x = 'a' | otherwise = 'b'", "\\x -> case x of {True -> 'a'; False -> 'b'}"),
        ("f x = \\x -> x", "\\x -> \\x -> x"),
        ("f x = case not x of x -> x", "\\x -> let x' = not x in x'"),
        ("f = BAD", "BAD"),
        ("f x = a where {a = b; b = x}", "\\x -> let b = x in let a = b in a"),
        ("f x = a where a = x : a", "\\x -> letrec a = : x a in a"),
        (
            "import Far\nf (K x) = x",
            "\\$1 -> case <K{}> $1 of {True -> let x = <K x> $1 in x; _ -> BAD}",
        ),
        ("import Far\nf = K {p = 'a'}", "<K {p}> 'a'"),
    ],
)
def test_code(source, expected):
    assert code(source) == expected


def test_names_under_an_unknown_wildcard_depend_on_the_record():
    assert "<size (perhaps a field)> $1" in code("import Far\nf K {..} = size")


def test_an_unknown_wildcard_construction_mentions_every_local():
    lowered = code("import Far\nf v = r where {r = K {..}; later = v}")
    assert "UNSUPPORTED[`K {..}`, whose fields are not known](v, r, later)" in lowered


def test_a_clash_costs_only_the_smallest_expression():
    lowered = code("g :: Int -> Int\ng x = x\nf :: Int -> (Bool, Int)\nf n = (g n, n)")
    assert lowered == "\\n -> (,) (UNSUPPORTED[code of type `Int` used as `Bool`](g, n)) n"


def test_what_unknown_code_has_touched_is_never_defaulted():
    assert "fromInteger @? 255" in code("import Far\nf :: Bool\nf = far 255", with_types=True)
    assert code("f :: Bool\nf = 255 > 0", with_types=True) == "> @Integer 255 0"


def test_local_polymorphism_passes_types():
    lowered = code("f = (i 'a', i True) where i x = const x (i x)", with_types=True)
    assert "(i @a x)" in lowered
    assert lowered.endswith("(,) (i @Char 'a') (i @Bool True)")


def test_scoped_type_variables_and_applications():
    source = "f :: forall a. Num a => a -> Int\nf x = const 0 (fromInteger @a 1, 2 :: a)"
    assert code(source, with_types=True).count("fromInteger @a") == 2


@pytest.mark.parametrize(
    "context",
    ["ReaderT Word8 IO Bool", "MonadReader Word8 m => m Bool", "Has m => m Bool", "App Bool"],
)
def test_functional_dependencies(context):
    source = f"""
        class MonadReader Word8 m => Has m
        newtype App a = App (ReaderT Word8 IO a)
          deriving (Functor, Applicative, Monad, MonadReader Word8)
        f :: {context}
        f = asks (> 1)
    """
    assert "> @Word8" in code(source, with_types=True)


def test_dot_syntax_finds_the_field_by_type():
    source = """
        data P = P {n :: Int}
        data Q = Q {n :: Bool}
        f :: Q -> Bool
        f = \\q -> g q where g r = r.n
    """
    program = load(source, "OverloadedRecordDot, DuplicateRecordFields")
    used = [
        each.name
        for each in subexpressions(program.binding("M.f").body)
        if isinstance(each, core.Global)
    ]
    assert used == ["M.Q.n"]
    assert program.is_library("M.Q.n")


def test_strict_forces_all_but_lazy_patterns():
    assert code("f x ~y = y", extensions="Strict") == "\\x -> \\y -> case x of {_ -> y}"


def test_an_exhaustive_match_has_no_crash():
    source = "f [] _ = 0\nf _ [] = 1\nf xs _ | null xs = 2\nf (_ : _) (_ : _) = 3"
    assert "BAD" not in code(source)


def test_matching_does_not_blow_up():
    rows = [" ".join("True" if at // 2 == row else "_" for at in range(40)) for row in range(20)]
    source = "\n".join(f"f {row} = {number}" for number, row in enumerate(rows))
    assert len(list(subexpressions(load(source).binding("M.f").body))) < 300


def test_a_long_block_lowers():
    source = "f v = do\n" + "  n <- readTVar v\n  writeTVar v (n + 1)\n" * 400
    assert "UNSUPPORTED" not in code(source)


def test_cycles_and_parameters():
    program = load("data P = P Int\nf (P n) _ k = g k\ng k = f (P 1) 'c' k\nh f = f\nf' = f")
    assert program.binding("M.f").cycle == {"M.f", "M.g"}
    assert program.binding("M.h").cycle == program.binding("M.f'").cycle == frozenset()
    assert program.binding("M.f").parameters == ("p", "char", "k")


def test_roots():
    program = load("class C a where {m :: a; m = g}\ninstance C Int where {m = 1}\ng = g\nf g = g")
    assert [(each.name, each.is_step) for each in program.roots()] == [
        ("m", False),
        ("m", False),
        ("g", True),
        ("f", False),
    ]
    assert program.root_at(program.binding("M.f").span).name == "f"


INSTANCES = """
    import Control.Exception
    newtype Bytes = Bytes Int deriving (Eq, Ord, Num)
    newtype Guarded = Guarded Int deriving (Eq, Num)
    {- STM invariant Guarded n | n > 0 -}
    data Tree a = Leaf | Node (Tree a) a deriving (Eq, Functor)
    data Odd = Odd
    instance Eq Odd where _ == _ = False
    instance Exception Odd
    instance Exception Bytes where toException = undefined
"""


def test_methods():
    program = load(INSTANCES)

    def find(name, *types):
        found = program.method(f"Model.Base.{name}", types)
        return found and (found.name, found.types)

    assert find("+", TypeConstructor("M.Bytes")) == find("+", INT) is not None
    assert find("+", TypeVariable("a")) is not None
    assert find("==", TypeConstructor("M.Tree", (INT,))) == ("M.==@Tree", (INT,))
    assert find(">>", UNKNOWN, INT, INT) is not None
    assert find("fmap", TypeConstructor("M.Tree"), INT, INT) == ("M.fmap@Tree", (INT, INT))
    ratio = TypeConstructor("Model.Base.Ratio", (INT,))
    for type_ in (TypeConstructor("M.Guarded"), CHAR, BOOL, UNKNOWN, ratio):
        assert find("+", type_) is None
    assert find("==", ratio) is None


def test_structural_and_plain_instances():
    program = load(INSTANCES)
    odd, count = TypeConstructor("M.Odd"), TypeConstructor("M.Bytes")
    assert program.is_structural("Model.Base.Eq", TypeConstructor("M.Tree", (list_of(count),)))
    assert not program.is_structural("Model.Base.Eq", TypeConstructor("M.Tree", (odd,)))
    assert not program.is_structural("Model.Base.Ord", TypeConstructor("M.Tree", (INT,)))
    assert not program.is_structural("Model.Base.Eq", UNKNOWN)
    assert program.has_plain_instance("Model.Exception.Exception", odd)
    assert not program.has_plain_instance("Model.Exception.Exception", count)


def test_an_edit_to_an_import_is_seen():
    texts = {
        "/nowhere/M.hs": "module M where\nimport N\nf = g",
        "/nowhere/N.hs": "module N where\ng = 'a'",
    }
    project = Project(texts)
    assert load_text("", project=project).binding("M.f").type == CHAR
    project.set_buffer("/nowhere/N.hs", "module N where\ng = True")
    assert load_text("", project=project).binding("M.f").type == BOOL


def test_a_broken_declaration_leaves_the_rest():
    program = load("f = (g +\ng = 'a'")
    assert isinstance(program.binding("M.f").body, core.Unsupported)
    assert program.binding("M.g").type == CHAR


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_the_library_lowers_whole(path):
    scope = library_scope(f"Model.{path.stem}")
    program = LoadedProgram(Project(), scope)
    for root in program.roots():
        binding = program.binding(root.binding)
        assert lint_binding(program, binding) == []
        assert not any(isinstance(each, core.Unsupported) for each in subexpressions(binding.body))
    outside = library_scope("Model.Prim")
    for each in map(kept_with(scope, ModuleInstances).declared, scope.instances()):
        assert each in instances_for(outside, each.class_, each.head)


def test_lint_finds_faults():
    body = core.Case(core.Local("x"), (), None)
    faults = lint_binding(load(""), core.Binding("M.f", (), TypeVariable("a"), body))
    assert faults == ["the type variable a is unbound", "x is unbound", "a case is not exhaustive"]
