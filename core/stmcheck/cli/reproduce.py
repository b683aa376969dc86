"""`stmcheck reproduce`: prints a program that shows a violation."""

import io
import os
import sys

from stmcheck.analysis import Analysis, ReproduceError
from stmcheck.cli.commands import BAD_INPUT, CLEAN, select_files
from stmcheck.cli.files import UsageError, split_place
from stmcheck.cli.sources import Sources
from stmcheck.cli.terminal import printable


def reproduce(place: str) -> int:
    argument, line = split_place(place)
    if line is None or os.path.isdir(argument):
        raise UsageError(f"{place} names no line: write PATH:LINE")
    with Analysis(fork=True, remember=False) as analysis:
        paths, _ = select_files([argument], Sources(analysis))
        if not paths:
            return BAD_INPUT
        try:
            text = analysis.reproduce(paths[0], line).text
        except ReproduceError as error:
            raise UsageError(f"{place}: {error}") from error
    if sys.stdout.isatty():
        text = "\n".join(map(printable, text.split("\n")))
    elif isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # as GHC reads it
    print(text, end="")
    return CLEAN
