"""Runs stmcheck's everyday tasks, in an environment that it makes in .venv."""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
EXTENSION = ROOT / "vscode-extension"
VENV = ROOT / ".venv"
VENV_PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
SEARCH_PATH = os.pathsep.join([str(VENV_PROGRAMS), *os.get_exec_path()])


def announce(message: str) -> None:
    print(f"==> {message}", file=sys.stderr, flush=True)


def run(program: str, *arguments: str, folder: Path = ROOT) -> int:
    executable = shutil.which(program, path=SEARCH_PATH)
    if executable is None:
        sys.exit(f"dev.py: this task needs {program}, which is not on PATH")
    announce(" ".join([Path(program).name, *arguments]))
    environment = {**os.environ, "PATH": SEARCH_PATH}
    return subprocess.call([executable, *arguments], cwd=folder, env=environment)


def run_or_exit(program: str, *arguments: str, folder: Path = ROOT) -> None:
    status = run(program, *arguments, folder=folder)
    if status != 0:
        sys.exit(f"dev.py: {Path(program).name} failed with status {status}")


def fingerprint(manifest: Path) -> str:
    """Includes the place, since an environment stops working when its checkout moves."""
    return hashlib.sha256(os.fsencode(manifest) + manifest.read_bytes()).hexdigest()


def prepare_python() -> None:
    stamp = VENV / "stmcheck.stamp"
    wanted = fingerprint(ROOT / "pyproject.toml")
    made_here = stamp.exists()
    python = shutil.which("python", path=str(VENV_PROGRAMS))
    if python and made_here and stamp.read_text() == wanted:
        return
    run_or_exit(sys.executable, "-m", "venv", *(["--clear"] if made_here else []), str(VENV))
    pip_install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    run_or_exit("python", *pip_install, "--editable", ".[dev]")
    stamp.write_text(wanted)


def prepare_node() -> None:
    stamp = EXTENSION / "node_modules" / "stmcheck.stamp"
    wanted = fingerprint(EXTENSION / "package-lock.json")
    if not stamp.exists() or stamp.read_text() != wanted:
        run_or_exit("npm", "ci", folder=EXTENSION)
        stamp.write_text(wanted)


def example() -> int:
    prepare_python()
    announce("This program splits an update in two, so expect errors:")
    run("stmcheck", "check", "examples/Ledger.hs")
    announce("This one is correct:")
    return run("stmcheck", "check", "examples/Buffer.hs")


def test(pytest_arguments: list[str]) -> int:
    prepare_python()
    return run("pytest", "--numprocesses=2", "--dist=worksteal", *pytest_arguments)


def lint() -> int:
    prepare_python()
    statuses = [
        run("ruff", "check", "."),
        run("ruff", "format", "--check", "."),
        run("mypy", "--strict"),
        run("lint-imports", "--no-logo"),
    ]
    prepare_node()
    statuses += [run("npm", "run", script, folder=EXTENSION) for script in ["lint", "typecheck"]]
    return int(any(statuses))


def vsix() -> int:
    prepare_node()
    return run("npm", "run", "package", folder=EXTENSION)


def main() -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("dev.py: stmcheck needs Python {}.{} or later".format(*OLDEST_PYTHON))
    parser = argparse.ArgumentParser(description=__doc__)
    tasks = parser.add_subparsers(dest="task", required=True)
    tasks.add_parser("example", help="check a broken program, then a correct one")
    tasks.add_parser("test", help="run the tests; other arguments go to pytest", add_help=False)
    tasks.add_parser("lint", help="check style, types and layers (needs npm)")
    tasks.add_parser("vsix", help="build vscode-extension/stmcheck.vsix (needs npm)")
    options, others = parser.parse_known_args()
    if options.task == "test":
        return test(others)
    if others:
        parser.error(f"{options.task} takes no arguments")
    return {"example": example, "lint": lint, "vsix": vsix}[options.task]()


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
