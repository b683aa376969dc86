"""A worker that is kept for the edit in hand, so that no other proof is ever in its way."""

import contextlib
import threading
from dataclasses import replace

from stmcheck.engine.planning import Plan
from stmcheck.engine.runner import Runner
from stmcheck.engine.tasks import CheckUnit
from stmcheck.workers.pool import CancelledError, Pool


class ExpressLane:
    def __init__(self, goal_seconds: float) -> None:
        self._pool = Pool(1, goal_seconds)
        self._warming = threading.Lock()

    def close(self) -> None:
        self._pool.close()

    def runner(self, usual: Runner, path: str) -> Runner | None:
        """None while it is starting, or still busy with an earlier edit."""
        own = replace(usual, pool=lambda: self._pool)
        if not self._pool.has_workers and self._warming.acquire(blocking=False):
            runner = replace(own, cancel=None, advance=None)
            threading.Thread(target=self._warm_up, args=(runner, path), daemon=True).start()
        is_free = self._pool.is_idle and not self._warming.locked()
        return own if is_free else None

    def _warm_up(self, runner: Runner, path: str) -> None:
        try:
            with contextlib.suppress(CancelledError):
                plan = Plan((path,), runner.effort, runner.cache, keyed=True)
                units = runner.plan(plan)[path].units[:2]
                runner.run([CheckUnit(unit, runner.effort) for unit in units])
        finally:
            self._warming.release()
