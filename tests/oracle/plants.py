"""Bugs to plant in stmcheck, to show that the harness would notice them."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

from oracle.compare import verdicts
from stmcheck.analysis import Analysis
from stmcheck.logic.terms import FALSE, Op
from stmcheck.prove import encode
from stmcheck.symbolic import primitives
from stmcheck.symbolic.stm.t_transform import Transaction


def or_else_keeps_writes():
    """In T: the right side of `orElse` starts from what the left side wrote."""
    original = Transaction._primitive

    def primitive(self, target, call, state):
        if primitives.name_of(target) != "primOrElse":
            return original(self, target, call, state)
        left = self.run_thunk(call.arguments[0], state)
        right = self.evaluator.under(left.retries, self.run_thunk, call.arguments[1], left.state)
        return self.merge(left.retries, right, left._replace(retries=FALSE))

    Transaction._primitive = primitive


def remainders_are_never_negative():
    """In the encoding: SMT-LIB's `div` and `mod` stand for Haskell's."""
    encode._DIVISIONS.update(dict.fromkeys([Op.DIV, Op.QUOT], "(div a b)"))
    encode._DIVISIONS.update(dict.fromkeys([Op.MOD, Op.REM], "(mod a b)"))


def _plant_and_check(plant, path, batch):
    plant()
    with Analysis(workers=1, fork=True) as analysis:
        return verdicts(analysis, path, batch)


def verdicts_with(plant, path, batch):
    """The bug lives in a new process, whose worker inherits it by `fork`."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_plant_and_check, plant, path, batch).result()
