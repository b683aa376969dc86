"""The models of containers and value types against the real libraries, with GHC as the oracle."""

import re
from pathlib import Path
from typing import NamedTuple

import pytest

import container_expressions as table
import stmcheck.library
from library_kit import Cases, skip_without

IMPORTS = """
import Control.Applicative
import Control.Exception
import Control.Monad
import Data.Bifunctor
import Data.Foldable
import Data.Functor.Const
import Data.Functor.Identity
import Data.Ord
import Data.Proxy
import Data.String
import Data.Time.Clock
import Data.Time.Clock.POSIX
import Data.Time.Clock.System
import Data.Void
import qualified Data.ByteString.Lazy as LB
import qualified Data.IntSet
import qualified Data.Text.Encoding as E
import qualified Data.Text.Lazy as LT
"""


class Subject(NamedTuple):
    """`made` defines the variables of the expressions; `helpers` turn results into lists."""

    expressions: list[str]
    made: dict[str, str]
    helpers: str = ""


MAPS = {
    "one": "X.fromList pairs",
    "two": "X.fromList (zip xs ys)",
    "lone": "X.singleton n m",
}
LISTS = {"one": "X.fromList xs", "two": "X.fromList ys", "lone": "X.singleton m"}
CHARACTERS = {"one": "X.pack text", "two": "X.pack (c : take 1 text)", "unit": "c"}
BYTES = {
    "one": "X.pack (map fromIntegral xs)",
    "two": "X.pack (map fromIntegral ys)",
    "unit": "fromIntegral n",
}
OUT = "out container = X.toList container\n"
EVERY_KEY = "[-12 .. 12 :: Int]"

MAP = Subject(
    table.EVERY_MAP + table.ORDERED_MAPS + table.MAPS_ONLY, MAPS, OUT + "members s = toList s"
)
INT_MAP = Subject(
    table.EVERY_MAP + table.ORDERED_MAPS, MAPS, OUT + "members s = Data.IntSet.toList s"
)
HASH_MAP = Subject(
    table.EVERY_MAP + table.HASH_MAPS_ONLY,
    MAPS,
    "import qualified Data.HashSet as H\n"
    f"out h = h `seq` [(k, v) | k <- {EVERY_KEY}, Just v <- [X.lookup k h]]",
)
STRINGS = table.EVERY_STRING + table.STRICT_STRINGS

SUBJECTS = {
    "Data.Map.Lazy": MAP,
    "Data.Map.Strict": MAP,
    "Data.IntMap.Lazy": INT_MAP,
    "Data.IntMap.Strict": INT_MAP,
    "Data.HashMap.Lazy": HASH_MAP,
    "Data.HashMap.Strict": HASH_MAP,
    "Data.Set": Subject(table.EVERY_SET + table.ORDERED_SETS + table.SETS_ONLY, LISTS, OUT),
    "Data.IntSet": Subject(table.EVERY_SET + table.ORDERED_SETS, LISTS, OUT),
    "Data.HashSet": Subject(
        table.EVERY_SET + table.HASH_SETS_ONLY,
        LISTS,
        f"out h = h `seq` filter (`X.member` h) {EVERY_KEY}",
    ),
    "Data.Sequence": Subject(table.SEQUENCES, LISTS),
    "Data.List.NonEmpty": Subject(table.NON_EMPTY, {"one": "n X.:| xs", "two": "m X.:| ys"}, OUT),
    "Data.Array": Subject(table.ARRAYS, {"one": "X.listArray (1, n) xs"}),
    "Data.Text": Subject(STRINGS + table.TEXT_ONLY, CHARACTERS),
    "Data.Text.Lazy": Subject(table.EVERY_STRING, CHARACTERS),
    "Data.ByteString": Subject(STRINGS + table.BYTES_ONLY, BYTES),
    "Data.ByteString.Char8": Subject(STRINGS, CHARACTERS),
    "Data.ByteString.Lazy": Subject(table.EVERY_STRING, BYTES),
    "Data.Bifunctor": Subject(table.VALUES, {}),
}
MODELLED_AS_ONE_CHUNK = ("Data.Text.Lazy", "Data.ByteString.Lazy")


def forcing(expression):
    """Forces the container itself, where the expression only makes a list of it."""
    return f"({expression.removeprefix('out ')}) `seq` ()"


@pytest.mark.needs("ghc")
@pytest.mark.parametrize("module", SUBJECTS)
def test_containers_agree_with_ghc(module, tmp_path):
    skip_without([module])
    subject = SUBJECTS[module]
    cases = Cases(f"{IMPORTS}import qualified {module} as X\n{subject.helpers}", subject.made)
    for expression in subject.expressions:
        cases.add(expression.removeprefix("~ "), samples=5)
        if not expression.startswith("~ ") and module not in MODELLED_AS_ONE_CHUNK:
            cases.add(forcing(expression), samples=4, holes=0.15)
    cases.assert_agreement(tmp_path)


KEYS = """
import Data.List (insert, nub, sort, union)
import qualified Data.Set as S

data Key = Key Int Int deriving Show
instance Eq Key where Key one _ == Key two _ = even one == even two
instance Ord Key where compare (Key one _) (Key two _) = compare (even one) (even two)
"""


@pytest.mark.needs("ghc")
@pytest.mark.parametrize("module", ["Data.Map.Lazy", "Data.Map.Strict"])
def test_the_same_of_two_equal_keys_is_kept(module, tmp_path):
    made = {
        "key": "Key n 9",
        "keys": "map (uncurry Key) pairs",
        "set": "S.fromList (map (uncurry Key) pairs)",
        "other": "S.fromList (map (`Key` 8) xs)",
        "one": "X.fromList [(Key k v, v) | (k, v) <- pairs]",
        "two": "X.fromList [(Key k 8, k) | k <- xs]",
    }
    cases = Cases(f"{IMPORTS}import qualified {module} as X{KEYS}", made)
    for expression in table.EQUAL_KEYS:
        cases.add(expression, samples=6)
    cases.assert_agreement(tmp_path)


@pytest.mark.needs("ghc")
def test_bits_agree_with_ghc(tmp_path):
    cases = Cases("import Control.Exception\nimport Data.Bits\nimport Data.Int\nimport Data.Word")
    for number in [
        "Int",
        "Integer",
        "Int32",
        "Int64",
        "Word",
        *(f"Word{8 << n}" for n in range(4)),
    ]:
        for expression in table.BITS:
            cases.add(expression, samples=6, number=number)
    cases.assert_agreement(tmp_path)


@pytest.mark.parametrize("module", [name for name in SUBJECTS if name != "Data.Bifunctor"])
def test_every_exported_function_with_a_meaning_is_compared(module):
    opaque = {
        "Data.Text": "words toLower toUpper toCaseFold strip stripStart stripEnd",
        "Data.ByteString.Char8": "words lines unwords unlines",
    }
    shared = "fromStrict toStrict fromChunks copy splitAt"  # compared under another module's name
    path = Path(stmcheck.library.__file__).parent.joinpath(*module.split(".")).with_suffix(".hs")
    exports = path.read_text().partition("(")[2].partition(") where")[0]
    exported = {item.strip(" \n()") for item in exports.split(",")}
    functions = {name for name in exported if not name[0].isupper() and name[0] != ":"}
    subject = SUBJECTS[module]
    text = " ".join([*subject.expressions, *subject.made.values(), subject.helpers])
    compared = set(re.findall(r"X\.([\w']+|[^\w\s()]+)", text))
    assert functions - compared - set(shared.split()) == set(opaque.get(module, "").split())
