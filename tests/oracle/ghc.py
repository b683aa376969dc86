"""GHC as the oracle: interprets a batch, against a compiled Oracle.hs."""

import os
import shutil
import subprocess
from pathlib import Path
from zlib import crc32

SECONDS = 300
STM_IMPORT = "import Control.Concurrent.STM\n"
ORACLE_IMPORTS = """\
import Control.Concurrent.STM hiding (atomically)
import Oracle (atomically, fromList, (==>))
import qualified Oracle
"""


class OracleError(Exception):
    """GHC rejected a batch, or could not finish it."""


def nested(parts):
    return "".join(f"({part}, " for part in parts) + "()" + ")" * len(parts)


def world_binding(world):
    names = [field.name for field in world.fields]
    state = nested([f"({field.name} :: {field.type})" for field in world.fields])
    old = nested([f"old'{name}" for name in names])
    primed = nested([f"{name}'" for name in names])
    if world.constructor:
        parts = [
            f"{'newTVarIO' if field.is_cell else 'pure'} {field.name}'" for field in world.fields
        ]
        make = " <*> ".join([f"pure {world.constructor}", *parts])
        record = f"({world.constructor} {' '.join(names)})"
    else:
        make = " >> ".join(f"Oracle.set {name} {name}'" for name in names)
        record = "()"
    reads = "".join(
        f"{'readTVarIO' if field.is_cell else 'pure'} {field.name} >>= \\{field.name}' -> "
        for field in world.fields
    )
    shown = ", ".join(f'Oracle.shown "{name}" {name in world.guarded} {name}' for name in names)
    repairs = "".join(f"({value}) `Oracle.into` \\{name} -> " for name, value in world.repairs)
    return (
        f"  world'{world.name} <- Oracle.world (\\{primed} -> {make})"
        f" (\\{record} -> {reads}pure {primed}) (\\{state} -> [{shown}])"
        f" (\\{state} -> {world.invariant}) (\\{old} {state} -> {world.two_state_invariant})"
        f" (\\{state} -> {repairs}{nested(names)})"
    )


def subject(program):
    values = nested([f"({value.name} :: {value.type})" for value in program.values])
    if program.world is None:
        return (
            f"(Oracle.function (\\{values} -> {program.precondition}) (\\{values} -> {program.run})"
            f" (\\{values} result -> {program.postcondition}))"
        )
    records = " ".join([*program.records, "_", "_"][:2])
    return (
        f"(Oracle.transaction world'{program.world.name} {max(1, len(program.records))}"
        f" (\\{records} {values} -> {program.run}))"
    )


def on_many_states(program, count):
    return f"Oracle.tryMany {subject(program)} {crc32(program.source.encode())} {count}"


def on_counterexample(program, example):
    """The reported text is compiled as it stands. A label with no record speaks for each."""
    given = dict((*example.arguments, *example.before))
    states = ["id"]
    if program.world:
        names = [field.name for field in program.world.fields]
        states = []
        for record in distinct_records(program, example):
            parts = [given.get(f"{name} {record}", given.get(name, name)) for name in names]
            states.append(f"\\{nested(names)} -> {nested(parts)}")
    values = nested([given.get(value.name, "undefined") for value in program.values])
    return f"Oracle.tryOne {subject(program)} [{', '.join(states)}] {values}"


def distinct_records(program, example):
    aliases = dict(example.arguments)
    return [record for record in program.records if record not in aliases] or [""]


class Ghc:
    def __init__(self, folder):
        self.folder = Path(folder)
        shutil.copy(Path(__file__).with_name("Oracle.hs"), self.folder)
        built = self._call(["-c", "-dynamic", "-O0", "-fno-omit-yields", "Oracle.hs"])
        if built.returncode:
            raise OracleError(built.stderr)

    def _call(self, arguments, **environment):
        return subprocess.run(
            ["ghc", "-w", "-ignore-dot-ghci", *arguments],
            cwd=self.folder,
            env=os.environ | environment,
            capture_output=True,
            text=True,
            timeout=SECONDS,
            check=False,
        )

    def run(self, batch, jobs):
        """The words that each job prints. GHC 9.0.2 can die of `Natural` underflows: it resumes."""
        lines = [
            "{-# LANGUAGE ScopedTypeVariables #-}",
            "module Driven where",
            batch.declarations().replace(STM_IMPORT, ORACLE_IMPORTS, 1),
            "drive :: IO ()",
            "drive = do",
            *map(world_binding, batch.worlds),
            "  Oracle.serve $",
            *(f'    ("{name}", {job}) :' for name, job in jobs.items()),
            "    []",
        ]
        (self.folder / "Driven.hs").write_text("\n".join(lines) + "\n")
        answers = {}
        while len(answers) < len(jobs):
            done = self._call(
                ["-fno-omit-yields", "-e", "drive", "Driven.hs"],
                JOBS_DONE=str(len(answers)),
            )
            rows = [line.split("\t") for line in done.stdout.splitlines()]
            if not rows:
                raise OracleError(done.stderr[:3000])
            answers |= {name: words for name, *words in rows}
        return answers
