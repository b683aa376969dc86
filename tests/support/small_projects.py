"""Writes cabal projects for tests, and counts the work that checking them takes."""

from collections import Counter

from stmcheck.engine.index import project_index
from stmcheck.engine.tasks import Vouched
from stmcheck.flow.graph.summarise import Summariser
from stmcheck.workers.pool import Pool

STM = "import Control.Concurrent.STM\n"


def write_project(folder, modules, listed=()):
    """`modules` has the body of each, by its name. Gives the path of each."""
    names = ", ".join([*modules, *listed])
    (folder / "p.cabal").write_text(f"name: p\nlibrary\n  exposed-modules: {names}\n")
    for name, body in modules.items():
        (folder / f"{name}.hs").write_text(f"module {name} where\n{STM}{body}\n")
    return {name: folder / f"{name}.hs" for name in modules}


def count_work(monkeypatch):
    """For an `Analysis(fork=True)`, which plans in this process."""
    work = Counter()

    def counting(owner, name, kind, amount=lambda *_: 1):
        original = getattr(owner, name)

        def counted(*arguments):
            work[kind] += amount(*arguments)
            return original(*arguments)

        monkeypatch.setattr(owner, name, counted)

    counting(project_index, "index_of", "modules")
    counting(Summariser, "summary", "summaries")
    counting(Pool, "run", "units", lambda _, tasks, *__: sum(isinstance(t, Vouched) for t in tasks))
    return work
