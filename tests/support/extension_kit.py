"""Builds the VS Code extension in a copy of its folder, once for each base temporary folder."""

import functools
import shutil
import subprocess
import sys

from folders import ROOT

EXTENSION = ROOT / "vscode-extension"


def succeed(program, *arguments, folder, **options):
    command = [shutil.which(program), *arguments]
    finished = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, timeout=600, **options
    )
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


@functools.cache
def fresh_project(base):
    copy = base / "extension"
    built = shutil.ignore_patterns("node_modules", "dist", "*.vsix")
    shutil.copytree(EXTENSION, copy, ignore=built)
    succeed("npm", "ci", "--prefer-offline", folder=copy)
    return copy


@functools.cache
def built_wheel(base):
    folder = fresh_project(base) / "dist"
    succeed(sys.executable, "-m", "build", "--wheel", "--outdir", folder, folder=ROOT)
    (wheel,) = folder.glob("*.whl")
    return wheel


@functools.cache
def built_vsix(base):
    project = fresh_project(base)
    built_wheel(base)
    succeed("npm", "run", "package", folder=project)
    return project / "stmcheck.vsix"
