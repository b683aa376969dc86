"""The `stmcheck` command: its arguments, and how it ends."""

import argparse
import io
import math
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from stmcheck.cli.files import UsageError
from stmcheck.cli.stopping import INTERRUPTED
from stmcheck.cli.terminal import printable, wants_colour
from stmcheck.workers.garbage_collection import collect_rarely

BAD_USAGE = 2
PIPE_CLOSED = 141


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(_parser().parse_args(arguments))
        sys.stdout.flush()
    except UsageError as error:
        print(f"stmcheck: {printable(str(error))}", file=sys.stderr)
        return BAD_USAGE
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes at exit
        return PIPE_CLOSED
    return status


def _run(options: argparse.Namespace) -> int:
    collect_rarely()
    from stmcheck.cli import commands

    if options.command == "check":
        colour = wants_colour(options.color, sys.stdout)
        paths = options.paths or [os.curdir]
        return commands.check(paths, options.format, colour, options.time_limit, options.cache)
    if options.command == "reproduce":
        from stmcheck.cli.reproduce import reproduce

        return reproduce(options.place)
    if options.command == "suggest":
        from stmcheck.cli.suggest import suggest

        return suggest(options.path, options.format, wants_colour(options.color, sys.stdout))
    if options.command == "fix":
        from stmcheck.cli.fix import fix

        return fix(options.paths, options.diff)
    return commands.explain(options.place, options.format, wants_colour(options.color, sys.stdout))


class _PrintVersion(argparse.Action):
    """Looks the version up only when asked, since that is slow."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"stmcheck {version('stmcheck')}")
        parser.exit()


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (seconds := float(text)) < math.inf:
            return seconds
    raise argparse.ArgumentTypeError(f"expected a number of seconds, not {text!r}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stmcheck",
        description="Prove that Haskell STM transactions keep the program's invariants.",
    )
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="print the version")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    check = commands.add_parser(
        "check",
        help="check files against their annotations",
        description="Check files against their annotations.",
        epilog="The exit code is 0 with no error or warning, 1 with any, and 2 for bad usage, "
        "an unreadable file, or an error in an annotation or in stmcheck.toml. That file, in or "
        "above the folder of a source file, sets budget, exclude, source-folders, [severity] "
        "and [macros].",
    )
    check.add_argument(
        "paths", nargs="*", metavar="PATH", help="a Haskell file or a folder; by default, this one"
    )
    check.add_argument(
        "--time-limit",
        type=_seconds,
        metavar="SECONDS",
        help="report what is known by then, and the rest as unknown; so does Ctrl-C",
    )
    check.add_argument(
        "--no-cache",
        dest="cache",
        action="store_false",
        help="neither read nor write results in the user's cache folder, or in STMCHECK_CACHE_DIR",
    )

    explain = commands.add_parser(
        "explain",
        help="show each transaction as a pure function",
        description="Show each transaction as a pure function, with or without annotations.",
    )
    explain.add_argument(
        "place", metavar="PATH[:LINE]", help="a Haskell file, one of its lines, or a folder"
    )

    fix = commands.add_parser(
        "fix",
        help="merge split transactions and add missing clauses, where the result is proved",
        description="Merge split transactions and add missing clauses to invariants, where the "
        "result is proved, and rewrite the files.",
        epilog="The exit code is 0, or 2 for bad usage or a file that cannot be read or replaced.",
    )
    fix.add_argument("paths", nargs="+", metavar="PATH", help="a Haskell file or a folder")
    fix.add_argument("--diff", action="store_true", help="print the changes, and write nothing")

    suggest = commands.add_parser(
        "suggest",
        help="propose invariants",
        description="Propose invariants, and name the transactions that do not keep them.",
        epilog="The exit code is 0, or 2 for bad usage or a file that cannot be read.",
    )
    suggest.add_argument("path", metavar="PATH", help="a Haskell file or a folder")

    reproduce = commands.add_parser(
        "reproduce",
        help="print a Haskell program that shows a violation",
        description="Print a Haskell program that runs the code on the counterexample, and fails.",
        epilog="The exit code is 0, or 2 for bad usage, a line with no violation, or a violation "
        "for which no program can be written.",
    )
    reproduce.add_argument("place", metavar="PATH:LINE", help="the line of a violated check")

    for command in (check, explain, suggest):
        formats = ["text", "json", "sarif"] if command is check else ["text", "json"]
        command.add_argument(
            "--format", choices=formats, default="text", help="the default is text"
        )
        command.add_argument(
            "--color",
            choices=["auto", "always", "never"],
            default="auto",
            help="auto, the default, colours text on a terminal unless NO_COLOR is set",
        )
    return parser
