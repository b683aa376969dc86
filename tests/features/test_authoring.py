"""Questions about annotations. `^` marks the cursor."""

import pytest

from stmcheck.analysis import Analysis
from stmcheck.span import Span

TYPES = """\
module Types where
import Control.Concurrent.STM
import System.IO.Unsafe
data Ledger = Ledger {entries :: TVar [Int], total :: !(TVar Int), owner :: Maybe String}
data Gate = Gate Int (TMVar Int)
hits :: TVar Int
hits = unsafePerformIO (newTVarIO 0)
valid :: Ord a => [a] -> (a -> Bool) -> Bool
valid xs p = all p xs
"""

MAIN = """\
import Control.Concurrent.STM
import qualified Data.Map as Map
import Types
ANNOTATION
pay :: Int -> IO ()
pay amount = do
  alice <- newTVarIO amount
  mapM_ (\\alice -> print alice) [1]
"""


@pytest.fixture
def ask(tmp_path):
    (tmp_path / "Types.hs").write_text(TYPES)

    def at(annotation, name="Main.hs", template=MAIN):
        before, after = template.replace("ANNOTATION", annotation).split("^")
        path = str(tmp_path / name)
        analysis.set_text(path, before + after)
        place = before.count("\n") + 1, len(before) - before.rfind("\n")
        return analysis, Span(path, *place, *place)

    with Analysis() as analysis:
        yield at


@pytest.mark.parametrize(
    ("annotation", "first", "absent"),
    [
        ("{- STM ^", ["invariant", "contract", "assume", "ignore"], ["hits"]),
        ("{- STM ^ -}", ["invariant"], []),
        ("{- STM ^-}", ["invariant"], []),
        ("{- STM inv^ -}", ["invariant"], []),
        ("{- STM invariant ^", ["Ledger{entries, total, owner} | condition"], []),
        ("{- STM invariant Ledger{^", ["entries", "total", "owner"], ["hits"]),
        ("{- STM invariant Ledger{total, ^, owner} | -}", ["entries"], ["total", "owner"]),
        ("{- STM invariant Ledger{to^tal} | -}", ["entries", "total"], []),
        ("{- STM invariant Ledger{total = t} | ^ -}", ["t", "hits", "old", "distinct"], []),
        ("{- STM invariant Ledger{..}\n   | (^", ["entries", "total", "owner"], []),
        ("{- STM invariant Gate size left | size > ^ -}", ["size", "left"], []),
        ("{- STM invariant hits > ^ -}", ["hits", "old"], []),
        ("{- STM invariant all (\\e -> ^) [] -}", ["e"], []),
        ("{- STM invariant all (\\e -> e) [] && ^ -}", ["hits"], ["e"]),
        ("{- STM invariant hits > Map.siz^ -}", [], ["hits", "old", "size"]),
        ("{- STM invariant in ^ -}", ["pay"], ["valid", "hits"]),
        ("{- STM invariant in pay | ^", ["amount", "alice"], []),
        ("{- STM contract ^", ["pay"], ["valid", "Ok"]),
        ("{- STM assume ^", ["pay", "valid"], ["hits"]),
        ("{- STM contract pay :: ^", ["Ok", "Any"], ["pay"]),
        ("{- STM contract pay :: n:Ok -> {r | ^", ["n", "r"], ["old", "hits"]),
        ("{-# CONTRACT pay :: {x | ^ } #-}", ["x"], []),
        ("{- STM contract pay :: TVar[t,t'] -> | t > 0 <> ^", ["t", "t'", "hits", "old"], []),
        ("{- STM contract pay :: | True <> True | ^", ["Ok"], []),
        ("{- STM contract pay :: || {^", ["hits"], ["pay"]),
        ("{- STM contract pay :: || {hits | a || b} <> {^", ["hits'"], []),
    ],
)
def test_completion(ask, annotation, first, absent):
    analysis, point = ask(annotation)
    names = [item.name for item in analysis.completions(point).items]
    assert names
    assert names[: len(first)] == first
    assert not set(names) & set(absent)


@pytest.mark.parametrize(
    "text",
    [
        "x = hi^ts",
        "{- hi^ts -}",
        "{- STM is hi^ts -}",
        "-- {- STM invariant hi^ts -}",
        'x = "{- STM invariant hi^ts -}"',
        '{- STM invariant x == "hi^ts" -}',
        "{- STM invariant x {- hi^ts -} -}",
        "{- STM ignore hi^ts -}",
        "{- STM invariant hits -}^",
        "{- STM invariant\nx = hi^ts",
        "{- {- STM invariant hi^ts -} -}",
    ],
)
def test_nothing_is_said_outside_annotations(ask, text):
    analysis, point = ask(text)
    assert analysis.completions(point) is None
    assert analysis.meaning(point) is None


@pytest.mark.parametrize(
    ("annotation", "code", "defined"),
    [
        ("{- STM invariant ^hits > 0 -}", "hits :: TVar Int", ("Types.hs", 7, 1)),
        ("{- STM invariant Types.hits^ > -}", "Types.hits :: TVar Int", ("Types.hs", 7, 1)),
        (
            "{- STM invariant va^lid",
            "valid :: Ord a => [a] -> (a -> Bool) -> Bool",
            ("Types.hs", 9, 1),
        ),
        (
            "{- STM invariant G^ate a b | -}",
            "Gate :: Int -> TMVar Int -> Gate",
            ("Types.hs", 5, 13),
        ),
        ("{- STM invariant Gate _ b | ^b -}", "b :: TMVar Int", ("Main.hs", 4, 25)),
        ("{- STM invariant Ledger{..} | ^total -}", "total :: TVar Int", ("Types.hs", 4, 46)),
        (
            "{- STM invariant Ledger{^owner = o} | o -}",
            "owner :: Maybe String",
            ("Types.hs", 4, 68),
        ),
        ("{- STM invariant Ledger{owner = o} | ^o -}", "o :: Maybe String", ("Main.hs", 4, 33)),
        ("{- STM invariant all (\\hits -> ^hits) [] -}", "hits", ("Main.hs", 4, 24)),
        ("{- STM invariant in pay | ^alice -}", "alice <- newTVarIO amount", ("Main.hs", 7, 3)),
        ("{- STM contract p^ay :: Ok -}", "pay :: Int -> IO ()", ("Main.hs", 6, 1)),
        ("{- STM contract pay :: {x | x > 0} -> {r | ^x} -}", "x", ("Main.hs", 4, 25)),
        (
            "{- STM contract pay :: || Ok <> {hits' | ^hits'} -}",
            "hits :: TVar Int",
            ("Types.hs", 7, 1),
        ),
        ("{- STM invariant hits > ^old hits -}", "old :: a -> a", None),
        ("{- STM invariant ^not True -}", "not :: Bool -> Bool", None),
    ],
)
def test_meaning(ask, tmp_path, annotation, code, defined):
    analysis, point = ask(annotation)
    span, meaning = analysis.meaning(point)
    assert span.contains(point)
    assert meaning.code == code
    found = meaning.definition
    assert (found and (found.path, found.line, found.column)) == (
        defined and (str(tmp_path / defined[0]), *defined[1:])
    )


def test_a_literate_file(ask):
    text = "Prose {- STM\n\n> import Types\n> ANNOTATION\n"
    analysis, point = ask("{- STM invariant\n>    hi^ts -}", "Main.lhs", text)
    span, meaning = analysis.meaning(point)
    assert (span.line, span.column, meaning.code) == (5, 6, "hits :: TVar Int")


@pytest.mark.parametrize(
    "annotation",
    [
        "{- STM invariant Ledger{entries = e@(x:_), ..} | [y | y <- e] /= (\\z -> z) Map.! 'c' -}",
        "{- STM contract (+.) :: a:TVar[t,t'] -> {Ledger{total} | x} -> || {p | p} <> Ok || )] -}",
        '{- STM invariant in pay | let k = 1 in case k of { Just j -> j; _ -> "s" } -}',
    ],
)
def test_every_stage_of_typing_gets_an_answer_about_its_own_place(ask, annotation):
    answered = 0
    for cut in range(len(annotation)):
        for rest in ("", " -}", annotation[cut:]):
            analysis, point = ask(f"{annotation[:cut]}^{rest}")
            offered, named = analysis.completions(point), analysis.meaning(point)
            assert offered is None or offered.replaces.contains(point)
            assert named is None or named[0].contains(point)
            answered += offered is not None
    assert answered > len(annotation)
