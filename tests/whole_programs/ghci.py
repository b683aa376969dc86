"""Runs many programs in one GHCi, where Watch.hs stands in for Control.Concurrent.STM."""

import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from oracle.ghc import SECONDS, OracleError
from whole_programs.source import PACKAGE_FILE, PACKAGES

REGISTRATION = """\
name: watch
version: 0
id: watch
key: watch
exposed-modules: Watch Configure
import-dirs: {folder}
library-dirs: {folder}
dynamic-library-dirs: {folder}
hs-libraries: HSwatch
depends: {depends}
"""
EXPOSED = (
    *(package for package in PACKAGES if package != "stm"),
    "stm (Control.Concurrent.STM.TVar, Control.Concurrent.STM.TMVar)",
    "watch (Configure, Watch, Watch as Control.Concurrent.STM, Watch as Control.Monad.STM)",
)


@dataclass(frozen=True, slots=True)
class Fault:
    """The first thing to go wrong: a `commit`, `crash`, `construction` or `call`."""

    what: str
    file: str
    line: int


@dataclass(frozen=True, slots=True)
class Run:
    """`ending` is `ends`, `throws`, `deadlocks`, `loops`, `does not compile` or `kills GHCi`."""

    ending: str
    fault: Fault | None = None
    output: str = ""


def write(folder, files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text)


def _call(folder, *command, script=None):
    done = subprocess.run(
        command,
        cwd=folder,
        input=script,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=SECONDS,
        check=False,
    )
    if done.returncode and "@configured" not in done.stdout:  # it never got to a program
        raise OracleError(done.stdout[-3000:])
    return done.stdout


def _run_of(output):
    found = re.search(r"^@ran (\w+)(?: (\w+) (\S+) (\d+))?$", output, re.MULTILINE)
    if not found or "@configured" not in output:
        return Run("does not compile", output=output.replace("@configured", "").strip())
    return Run(found[1], found[2] and Fault(found[2], Path(found[3]).name, int(found[4])))


class Ghci:
    def __init__(self, folder):
        """Builds the two modules as a package, which GHCi links once and not at each load."""
        self.folder = folder = Path(folder)
        sources = ["Watch.hs", "Configure.hs"]
        for source in sources:
            shutil.copy(Path(__file__).with_name(source), folder)
        library = f"libHSwatch-ghc{_call(folder, 'ghc', '--numeric-version').strip()}.so"
        flags = ["-w", "-O0", "-dynamic", "-shared", "-fPIC", "-this-unit-id", "watch"]
        _call(folder, "ghc", "--make", *flags, "-hisuf", "dyn_hi", *sources, "-o", library)
        ids = [
            _call(folder, "ghc-pkg", "field", package, "id", "--simple-output").strip()
            for package in ("base", "bytestring", "stm", "Cabal")
        ]
        registration = REGISTRATION.format(folder=folder, depends=" ".join(ids))
        write(folder / "packages", {"watch.conf": registration})
        _call(folder, "ghc-pkg", "recache", "--package-db", "packages")

    def run(self, programs):
        """A `Run` for each program, which is given as its files. If GHCi dies, another goes on."""
        runs = []
        while len(runs) < len(programs):
            *finished, rest = self._session(programs[len(runs) :]).split("\n@done\n")
            runs += list(map(_run_of, finished)) or [Run("kills GHCi", output=rest)]
        return runs

    def _session(self, programs):
        script = []
        with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
            for number, files in enumerate(programs):
                write(Path(scratch, str(number)), files)
                modules = [f'"{number}/{name}"' for name in files if name.endswith(".hs")]
                script += [
                    f'Configure.configure "{number}/{PACKAGE_FILE}" [{", ".join(modules)}]',
                    f":load {' '.join(modules)}",
                    f'Watch.watchMain "{number}/" Main.main',
                    'Watch.announce "done"',
                ]
            return _call(
                scratch,
                *("ghc", "--interactive", "-v0", "-w", "-ignore-dot-ghci", "-hide-all-packages"),
                *("-package-db", str(self.folder / "packages")),
                *(word for package in EXPOSED for word in ("-package", package)),
                *("+RTS", "-A32m", "-I0", "-RTS"),
                script="\n".join(script) + "\n",
            )
