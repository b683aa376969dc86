"""Each piece of advice works when it is followed."""

import re

import pytest

from stmcheck.analysis import Analysis, FixKind
from stmcheck.report import Verdict

HEADER = """\
module Tank (go) where
import Control.Concurrent
import Control.Concurrent.STM
import Control.Monad
import Data.Coerce
import Data.IORef
import qualified Data.Bits as B
import qualified Vendor.Q as Q
import Vendor (Level, Shape (..), audit, score, tell, (<+>))
data Tank = Tank {level :: TVar Int}
{- STM invariant Tank{level} | level >= 0 -}
class Weigh a where weigh :: a -> Int
"""
SET = "go t x = atomically $ writeTVar (level t) "
POUR = "go :: Tank -> Int -> IO ()\ngo t n = atomically $ modifyTVar (level t) (+ n)\n"
MAKE = "go :: Int -> IO Tank\ngo n = Tank <$> newTVarIO n\n"
SHARE = "go :: Tank -> Int -> IO ()\n"
SHARE += "go t n = atomically $ writeTVar (level t) $! abs (9 `div` n)\n"
CALL = "{- STM contract half :: {n | n > 0} -> Ok -}\nhalf :: Int -> Int\nhalf n = n `div` 2\n"
CALL += "go :: Int -> Int\ngo n = half n\n"
MEAN = "newtype Mean = Mean (TVar Double)\n{- STM invariant Mean m | not (m < 0) -}\n"
CIRCLE = "(case x of { Circle r -> r; _ -> 0 })"
ESCAPE = "go :: Tank -> IO ()\ngo t = tell (level t)\n"
ACTION = "go :: Tank -> STM () -> IO ()\ngo t act = atomically $ writeTVar (level t) 0 >> act\n"
STEP = "step :: Tank -> STM ()\nstep t = modifyTVar (level t) (subtract 1)\n"
STEP += "go t = atomically $ modifyTVar (level t) (+ 1) >> step t\n"

# The advice quotes an `assume`. The code, and what goes in its blank.
ASSUMED = {
    "a function from another package": (SET + "(score x)", "r >= 0"),
    "a qualified name, beside a literal": (SET + "(Q.rank x 1)", "r >= 0"),
    "an operator": (SET + "(x <+> 1)", "r >= 0"),
    "a qualified operator": (SET + "(x Q.<.> 1)", "r >= 0"),
    "backticks": (SET + "(x `Q.rank` x)", "r >= 0"),
    "a constant": (SET + "Q.limit", "r >= 0"),
    "behind a local function": (SET + "(f x) where f y = Q.rank y y", "r >= 0"),
    "a method": ("go :: Weigh a => Tank -> a -> IO ()\n" + SET + "(weigh x)", "r >= 0"),
    "a function of base": ("go :: Tank -> Int -> IO ()\n" + SET + "(B.popCount x)", "r >= 0"),
    "an STM action": ("go t = atomically $ Q.next >>= writeTVar (level t)", "r >= 0"),
    "an STM action on the variable": ("go t = atomically $ audit (level t)", "x1' >= x1"),
}


def added(text):
    return "go t", f"{text}\ngo t"


# Words of the advice, the code, and then a replacement that does as it says.
FOLLOWED = [
    (
        "with an `STM assume` contract",
        SET + CIRCLE,
        (SET + CIRCLE, f"{SET}(size x)\nsize :: Shape -> Int\nsize x = {CIRCLE}"),
        added("{- STM assume size :: Ok -> {r | r >= 0} -}"),
    ),
    (
        "Say more in that contract",
        "{- STM assume score :: Ok -> Ok -}\n" + SET + "(score x)",
        ("-> Ok", "-> {r | r >= 0}"),
    ),
    (
        "Use `Int` or `Integer`",
        "go :: Tank -> Level -> IO ()\n" + SET + "(if x + 1 > x then 0 else -1)",
        ("Level ->", "Int ->"),
    ),
    (
        "in one transaction",
        "go t = do\n"
        "  n <- readTVarIO (level t)\n"
        "  when (n > 0) $ atomically $ modifyTVar (level t) pred\n",
        (
            "do\n  n <- readTVarIO (level t)\n  when (n > 0) $ atomically $",
            "atomically $ do\n  n <- readTVar (level t)\n  when (n > 0) $",
        ),
    ),
    (
        "with a stronger invariant",
        "go t = atomically $ modifyTVar (level t) (\\n -> 2 * n - 1)\n",
        ("level >= 0", "level >= 1"),
    ),
    (
        "rule it out with a `check`",
        SHARE,
        ("$ writeTVar", "$ check (n /= 0) >> (writeTVar"),
        ("n)\n", "n))\n"),
    ),
    (
        "a contract or a stronger",
        SHARE,
        added("{- STM contract go :: Ok -> {n | n /= 0} -> Any -}"),
    ),
    ("Start from values", MAKE, ("IO n", "IO (abs n)")),
    (
        "narrow the arguments",
        MAKE,
        ("go ::", "{- STM contract go :: {n | n >= 0} -> Any -}\ngo ::"),
    ),
    ("before the call", CALL, ("= half n", "= if n > 0 then half n else 0")),
    (
        "a contract of the caller",
        CALL,
        ("go ::", "{- STM contract go :: {n | n > 0} -> Ok -}\ngo ::"),
    ),
    (
        "Correct the function",
        "{- STM contract go :: Ok -> {r | r > 0} -}\ngo :: Int -> Int\ngo n = abs n\n",
        ("abs n", "abs n + 1"),
    ),
    (
        "Correct the annotation",
        "{- STM contract go :: Ok -> {n | n > 0 && n < 0} -> Any -}\n" + POUR,
        ("n < 0", "n < 9"),
    ),
    ("give it an `STM assume` contract", ESCAPE, added("{- STM assume tell :: Ok -> Any -}")),
    ("Pass the whole record instead", ESCAPE, ("tell (level t)", "tell t")),
    (
        "Pass the whole record instead",
        "go t r = writeIORef r (level t)\n",
        ("(level t)", "(t :: Tank)"),
    ),
    (
        "in a transaction of its own",
        ACTION,
        ("$ writeTVar (level t) 0 >> act", "(writeTVar (level t) 0) >> atomically act"),
    ),
    (
        "keep this function private",
        ACTION + "use t = go t (pure ())\n",
        ("Tank (go)", "Tank (use)"),
    ),
    (
        "Make the value from new variables",
        "go :: TVar Int -> IO Tank\ngo v = Tank v <$ atomically (writeTVar v 0)\n",
        ("Tank v <$ atomically (writeTVar v 0)", "Tank <$> newTVarIO 0"),
    ),
    (
        "by its field or by a pattern",
        "go :: Tank -> IO ()\n"
        "go t = atomically $ writeTVar (level t) 0 >> writeTVar (Q.pick t) (1 :: Int)\n",
        ("Q.pick t", "level t"),
    ),
    (
        "Test what the transaction needs",
        "go t = do\n"
        "  v <- newTVarIO 0\n"
        "  _ <- forkIO (atomically (writeTVar v 1))\n"
        "  atomically $ readTVar v >>= \\n -> writeTVar (level t) n\n",
        ("n -> write", "n -> when (n >= 0) $ write"),
    ),
    (
        "over a fixed set of variables",
        "data Row = Row {cells :: [TVar Int]}\n"
        "{- STM invariant Row{cells} | sum cells >= 0 -}\n"
        "go (Row (c : _)) = atomically $ writeTVar c 1\n",
        ("[TVar Int]", "TVar Int"),
        ("sum cells", "cells"),
        ("(c : _)", "c"),
    ),
    (
        "Recurse on a smaller part",
        "{- STM contract go :: Ok -> {r | length r >= 0} -}\ngo :: Int -> [Int]\ngo n = n : go n\n",
        ("n : go n", "if n <= 0 then [] else n : go (n - 1)"),
    ),
    (
        "Rule out the division by zero",
        MEAN + "go (Mean m) x y = atomically $ writeTVar m (abs (x / y))\n",
        ("$ writeTVar", "$ when (y >= 1) $ writeTVar"),
    ),
    (
        "Clamp the result",
        MEAN.replace("not (m < 0)", "0 <= m && m <= 1")
        + "go (Mean m) x = atomically $ when (0 <= x && x <= 1) $\n"
        + "  modifyTVar m (\\y -> y + (1 - y) * x)\n",
        ("y + (1 - y) * x", "max 0 (min 1 (y + (1 - y) * x))"),
    ),
    (
        "Hand over only actions",
        "go :: Tank -> [Int -> STM ()]\ngo t = [writeTVar (level t)]\n",
        ("(level t)", "(level t) . abs"),
    ),
    (
        "Test what the transaction needs of those values",
        "go :: Tank -> [Int] -> IO ()\ngo t ns = do\n"
        "  forM_ ns $ \\n -> when (n < 0) (fail [])\n"
        "  atomically $ modifyTVar (level t) (+ sum ns)\n",
        ("$ modify", "$ when (sum ns >= 0) $ modify"),
    ),
    (
        "Write that part more plainly",
        "go t = atomically $ writeTVar (level t) (1 <+> 2 * 3 Q.<.> 4)\n",
        ("(1 <+> 2 * 3 Q.<.> 4)", "n\nn :: Int\nn = 1 <+> 2 * 3 Q.<.> 4"),
        added("{- STM assume n :: {r | r >= 0} -}"),
    ),
    (
        "make the variables and their record together",
        "go :: [Int] -> IO Tank\ngo ns = do\n  v <- newTVarIO (-1)\n"
        "  forM_ ns (\\n -> atomically (writeTVar v (abs n)))\n  pure (Tank v)\n",
        ("(-1)\n  forM_ ns (\\n -> atomically (writeTVar v (abs n)))", "(abs (last (0 : ns)))"),
    ),
    (
        "Use its constructor instead",
        "newtype Pos = Pos Int\n"
        "{- STM invariant Pos n | n > 0 -}\n"
        "go :: [Pos]\n"
        "go = coerce [1 :: Int]\n",
        ("coerce [1 :: Int]", "[Pos 1]"),
    ),
]


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    path = tmp_path_factory.mktemp("advice") / "Tank.hs"
    with Analysis(workers=1) as analysis:

        def run(text):
            analysis.set_text(path, text)
            return analysis.check([path])

        yield run


def advice_in(report):
    return "\n".join(check.advice for check in report.checks if check.advice)


def assert_settled(report):
    assert [each.message for each in report.diagnostics] == []
    assert all(check.verdict is Verdict.PROVED for check in report.checks)


@pytest.mark.parametrize("name", ASSUMED)
def test_the_assumption_that_is_quoted_is_accepted_and_settles_it(check, name):
    code, blank = ASSUMED[name]
    [quoted] = re.findall(r"`(\{- STM assume .*? -\})`", advice_in(check(HEADER + code)))
    after = check(f"{HEADER}{code}\n{quoted.replace('...', blank)}\n")
    assert after.checks
    assert_settled(after)


@pytest.mark.parametrize("case", FOLLOWED, ids=lambda case: case[0])
def test_doing_as_it_says_settles_it(check, case):
    words, code, *replacements = case
    text = HEADER + code
    assert words in advice_in(check(text))
    for old, new in replacements:
        text = new.join(text.rsplit(old, 1))
    assert_settled(check(text))


def test_an_export_list_ends_the_notice_about_a_step(check):
    assert "an export list" in advice_in(check(HEADER.replace(" (go)", "") + STEP))
    assert_settled(check(HEADER + STEP))


@pytest.mark.parametrize("refusal", ["when (n > 0) $", "when (n <= 0) (throwSTM Q.Empty) >>"])
def test_a_guard_that_is_refused_has_advice(tmp_path, refusal):
    path, said = tmp_path / "Tank.hs", []
    code = "go t = atomically $ readTVar (level t) >>= \\n -> writeTVar (level t) (n - 1)\n"
    with Analysis(workers=1) as analysis:
        analysis.set_text(path, HEADER + code)
        assert analysis.fixes(path, kinds=[FixKind.GUARD], refused=said.append) == []
        assert "with `when`, or refuse it with `throwSTM`" in said[0]
        analysis.set_text(path, HEADER + code.replace("-> write", f"-> {refusal} write"))
        assert_settled(analysis.check([path]))
