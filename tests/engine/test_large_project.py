"""In a project of 200 modules, the work follows the invariant and the edit, and not the size."""

import pytest

from small_projects import count_work, write_project
from stmcheck.analysis import Analysis

ACCOUNT = """
data Account = Account {balance :: TVar Int, visits :: TVar Int}
{- STM invariant Account{balance} | balance >= 0 -}
raise :: TVar Int -> Int -> IO ()
raise v n = atomically (modifyTVar' v (+ n))
deposit :: Account -> IO ()
deposit a = raise (balance a) 1
around :: Account -> IO a -> IO a
around a body = raise (visits a) 1 >> body
"""
# Each layer calls the one below it twice, so following `main` would never end.
LAYER = """
import Account
import Layer{below}
run{n} :: Account -> IO ()
run{n} a = around a (run{below} a >> print (size{n} 1) >> run{below} a)
size{n} :: Int -> Int
size{n} k = k + {n}
"""
FIRST = "import Account\nrun0 :: Account -> IO ()\nrun0 = deposit"
CALLER = "import Account\nfine :: Account -> IO ()\nfine a = raise (balance a) 2"


@pytest.fixture
def files(tmp_path):
    layers = {f"Layer{n}": LAYER.format(n=n, below=n - 1) for n in range(1, 198)}
    return write_project(
        tmp_path, {"Account": ACCOUNT, "Caller": CALLER, "Layer0": FIRST, **layers}
    )


@pytest.fixture
def check(tmp_path_factory, monkeypatch):
    """As one run of the command, which gives its verdicts and the work done."""
    cache, work = tmp_path_factory.mktemp("cache"), count_work(monkeypatch)

    def run(paths):
        work.clear()
        with Analysis(workers=1, fork=True, cache=cache) as analysis:
            report = analysis.check(paths)
        return [(each.name, str(each.verdict)) for each in report.checks], +work

    return run


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_one_module_costs_only_the_callers_that_hand_it_a_variable(files, check):
    verdicts, work = check([files["Account"]])
    assert verdicts == [("raise", "proved")]
    # Every module spells `Account`, so each is parsed once to see whether it builds one.
    assert work == {"modules": 200, "summaries": 4, "units": 3}


def test_the_whole_project_and_then_its_edits(files, check):
    everything = list(files.values())
    verdicts, work = check(everything)
    assert verdicts == [("raise", "proved")]
    assert (work["modules"], work["units"]) == (200, 4)
    assert work["summaries"] <= 203  # once for each function that holds an account
    assert check(everything) == (verdicts, {})
    edit(files["Layer100"], "k + 100", "k - 100")
    assert check(everything) == (verdicts, {"modules": 1})
    edit(files["Caller"], "a) 2", "a) (-2)")
    expected = {"modules": 1, "summaries": 1, "units": 1}
    assert check(everything) == ([("raise", "violated")], expected)
    edit(files["Account"], "(visits a) 1", "(visits a) 2")
    assert check(everything)[1] == {"modules": 1, "summaries": 1}
