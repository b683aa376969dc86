"""The clause that an invariant lacks is named, and only if it is borne out."""

import json
import subprocess
import sys

import pytest

from stmcheck.analysis import Analysis, FixKind, apply_edits
from stmcheck.engine.runner import Runner
from stmcheck.report import Verdict

IMPORTS = "import Control.Concurrent.STM\nimport Control.Monad\nimport System.IO.Unsafe\n"
TYPE = "data Stock = Stock {onHand :: TVar Int, reserved :: TVar Int}\n"
NEW = "new = Stock <$> newTVarIO 9 <*> newTVarIO 0\n"
RESERVE = "reserve s n = atomically $ when (n > 0) $ modifyTVar' (reserved s) (+ n)\n"
CANCEL = "cancel s = atomically $ swapTVar (reserved s) 0 >>= \\r -> modifyTVar' (onHand s) (+ r)\n"
STOCK = TYPE + NEW + RESERVE + CANCEL
STATED = "Stock{onHand} | onHand >= 0"
SPLIT = """\
data Stock = Stock {onHand :: TVar Int, reserved :: TVar Int, total :: Int}
new n = Stock <$> newTVarIO (abs n) <*> newTVarIO 0 <*> pure (abs n)
hold s = atomically $ do
  n <- readTVar (onHand s)
  check (n > 0) >> writeTVar (onHand s) (n - 1) >> modifyTVar' (reserved s) (+ 1)
restock s = do
  r <- atomically $ swapTVar (reserved s) 0
  atomically $ modifyTVar' (onHand s) (+ r)
"""

# The code, the invariant, and what becomes of it.
CASES = {
    "a field joins the pattern": (
        STOCK,
        STATED,
        "Stock{onHand, reserved} | onHand >= 0 && reserved >= 0",
    ),
    "positions, and a loose predicate": (
        STOCK,
        "Stock n _ | n > 0 || n == 0",
        "Stock n reserved | (n > 0 || n == 0) && reserved >= 0",
    ),
    "a label that is taken": (
        STOCK,
        "Stock{onHand = reserved} | reserved >= 0",
        "Stock{onHand = reserved, reserved = reserved'} | reserved >= 0 && reserved' >= 0",
    ),
    "top-level variables, and elements": (
        """\
bills :: TVar [Int]
bills = unsafePerformIO (newTVarIO [])
paid :: TVar Int
paid = unsafePerformIO (newTVarIO 0)
bill n = atomically $ when (n > 0) $ modifyTVar' bills (n :)
pay = atomically $ do
  bs <- readTVar bills
  case bs of { [] -> retry; b : rest -> writeTVar bills rest >> modifyTVar' paid (+ b) }
""",
        "paid >= 0",
        "paid >= 0 && all (> 0) bills",
    ),
    "in a function": (
        """\
run :: IO ()
run = do
  done <- newTVarIO (0 :: Int)
  batch <- newTVarIO 0
  forever $ do
    atomically $ modifyTVar' batch (\\n -> min 9 (n + 1))
    print ()
    atomically $ swapTVar batch 0 >>= \\n -> modifyTVar' done (+ n)
""",
        "in run | done >= 0 && batch < 10",
        "in run | done >= 0 && batch < 10 && batch >= 0",
    ),
    "a record inside a variable": (
        """\
data Load = Load {active :: Int, waiting :: Int}
newtype Server = Server {load :: TVar Load}
new = Server <$> newTVarIO (Load 0 0)
arrive s = atomically $ modifyTVar' (load s) $ \\l -> l {waiting = waiting l + 1}
admit s = atomically $ modifyTVar' (load s) $ \\l -> Load (active l + waiting l) 0
""",
        "Server{..} | active load >= 0",
        "Server{..} | active load >= 0 && waiting load >= 0",
    ),
    "one flag implies another": (
        """\
data Box = Box {closed :: TVar Bool, queue :: TVar [()], count :: TVar Int}
new = Box <$> newTVarIO False <*> newTVarIO [] <*> newTVarIO 0
post (Box c q n) = atomically $ do
  readTVar c >>= check . not >> modifyTVar' q (() :) >> modifyTVar' n (+ 1)
close (Box c q n) = atomically $ writeTVar c True >> writeTVar q [] >> writeTVar n 0
reopen (Box c _ n) = atomically $ readTVar c >>= check >> writeTVar c False >> writeTVar n 0
""",
        "Box{queue, count} | count == length queue",
        "Box{queue, count, closed} | count == length queue && (closed ==> null queue)",
    ),
    "fractions, in a nested record": (
        """\
newtype Tips = Tips {jar :: TVar Double}
data Till = Till {cash :: TVar Double, tips :: Tips}
new = Till <$> newTVarIO 0 <*> (Tips <$> newTVarIO 0)
tip t = atomically $ modifyTVar' (jar (tips t)) (+ 0.5)
bank t = atomically $ swapTVar (jar (tips t)) 0 >>= \\n -> modifyTVar' (cash t) (+ n)
""",
        "Till{cash} | cash >= 0",
        "Till{cash, tips} | cash >= 0 && jar tips >= 0",
    ),
    "two clauses, on plain fields": (
        """\
data Bucket = Bucket {cap :: Int, step :: Int, tokens :: TVar Int}
new c s = Bucket (max 0 c) (max 0 s) <$> newTVarIO 0
refill b = atomically $ modifyTVar' (tokens b) (min (cap b) . (+ step b))
""",
        "Bucket{tokens} | tokens >= 0",
        "Bucket{tokens, cap, step} | tokens >= 0 && cap >= 0 && step >= 0",
    ),
}
REAL_FAULTS = {
    "a transaction gets there": STOCK.replace("when (n > 0) $ ", ""),
    "a construction gets there": STOCK.replace("new =", "new r =").replace("IO 0", "IO r"),
    "no sample gets there": STOCK
    + "odd' s k = atomically $ when (k == (98765 :: Int)) $ writeTVar (reserved s) (-1)\n",
    "one that already fails gets there": STOCK
    + "odd' s k = atomically $ if k == (98765 :: Int) then writeTVar (reserved s) (-1)\n"
    + "  else when (k == 0) $ writeTVar (onHand s) (-1)\n",
    "nothing is constructed": STOCK.replace(NEW, ""),
}


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as made:
        yield made


def module(code, invariant):
    return f"module Shop where\n{IMPORTS}{{- STM invariant {invariant} -}}\n{code}"


def checked(analysis, path, text):
    analysis.set_text(path, text)
    return analysis.check([path])


def is_all_proved(report):
    return not report.diagnostics and {c.verdict for c in report.checks} == {Verdict.PROVED}


@pytest.mark.parametrize("name", CASES)
def test_the_clause_is_added(analysis, tmp_path, name):
    code, before, after = CASES[name]
    path, text = tmp_path / "Shop.hs", module(code, before)
    [fix] = analysis.missing_clauses(path, checked(analysis, path, text))
    assert apply_edits(text, fix.edits) == module(code, after)
    assert f"`{fix.clause}`" in fix.advice
    assert is_all_proved(checked(analysis, path, module(code, after)))


@pytest.mark.parametrize("name", REAL_FAULTS)
def test_no_clause_hides_a_fault(analysis, tmp_path, name):
    path = tmp_path / "Shop.hs"
    report = checked(analysis, path, module(REAL_FAULTS[name], STATED))
    assert "cancel" in [c.name for c in report.checks if c.verdict is Verdict.VIOLATED]
    assert analysis.missing_clauses(path, report) == []


def test_a_refused_merge_comes_with_its_clause(analysis, tmp_path):
    path = tmp_path / "Shop.hs"
    text = module(SPLIT, "Stock{..} | onHand >= 0 && onHand + reserved == total")
    fix = analysis.fixes(path, checked(analysis, path, text))[0]
    assert fix.title == "Add `total >= 0` to the invariant, and merge these 2 transactions into one"
    assert is_all_proved(checked(analysis, path, apply_edits(text, fix.edits)))


def test_it_comes_before_a_guard_and_is_remembered(analysis, tmp_path, monkeypatch):
    path = tmp_path / "Shop.hs"
    report = checked(analysis, path, module(STOCK, STATED))
    assert analysis.missing_clauses(path, report, stop=lambda: "time is up") == []
    fixes = analysis.fixes(path, report, kinds=[FixKind.GUARD, FixKind.CLAUSE])
    assert [fix.kind for fix in fixes] == [FixKind.CLAUSE, FixKind.GUARD]
    monkeypatch.delattr(Runner, "plan")
    assert analysis.missing_clauses(path, report) == fixes[:1]


def test_a_variable_that_a_function_leaves_out_is_sought_only_for_a_fix(analysis, tmp_path):
    path = tmp_path / "Shop.hs"
    code = CASES["in a function"][0].replace(
        "  forever $ do", "  _ <- forkIO (atomically (writeTVar batch 1))\n  forever $ do"
    )
    text = module(code, "in run | done >= 0").replace(
        "import", "import Control.Concurrent\nimport", 1
    )
    report = checked(analysis, path, text)
    assert analysis.missing_clauses(path, report) == []
    [fix] = analysis.fixes(path, report, kinds=[FixKind.CLAUSE])
    assert is_all_proved(checked(analysis, path, apply_edits(text, fix.edits)))


def project(folder, **modules):
    cabal = f"name: shop\nversion: 1\nlibrary\n  exposed-modules: {', '.join(modules)}\n"
    (folder / "shop.cabal").write_text(cabal)
    for name, code in modules.items():
        imports = IMPORTS + ("" if name == "Types" else "import Types\n")
        (folder / f"{name}.hs").write_text(f"module {name} where\n{imports}{code}")


def test_a_module_that_the_finding_does_not_import_has_a_say(analysis, tmp_path):
    types = f"{TYPE}{{- STM invariant {STATED} -}}\n{NEW}"
    project(tmp_path, Types=types, Use=CANCEL, Other=RESERVE)
    use, other = tmp_path / "Use.hs", tmp_path / "Other.hs"
    assert analysis.missing_clauses(use, analysis.check([use]))
    report = analysis.check([use])
    analysis.set_text(other, other.read_text().replace("n > 0", "n > 0 || n == -98765"))
    assert analysis.missing_clauses(use, report) == []


def test_the_command_line_names_it_and_applies_it_in_another_file(tmp_path):
    def run(*arguments):
        program = "import sys; from stmcheck.cli.main import main; sys.exit(main())"
        command = [sys.executable, "-c", program, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)

    project(tmp_path, Types=f"{TYPE}{{- STM invariant {STATED} -}}\n{NEW}", Use=RESERVE + CANCEL)
    checks = json.loads(run("check", "--format", "json", "Use.hs").stdout)["checks"]
    [failing] = [check for check in checks if check["verdict"] == "violated"]
    assert failing["missing_clause"] == "reserved >= 0"
    assert "`reserved` to its pattern" in failing["advice"]
    assert "run `stmcheck fix Use.hs Types.hs`" in run("check", "Use.hs").stdout
    assert "Types.hs lacks the clause `reserved >= 0`" in run("fix", "Use.hs").stderr
    assert (
        run("fix", "Use.hs", "Types.hs").stdout
        == "Types.hs: added `reserved >= 0` to the invariant\n"
    )
    assert (
        "Stock{onHand, reserved} | onHand >= 0 && reserved >= 0"
        in (tmp_path / "Types.hs").read_text()
    )
