"""`stmcheck fix`: applies the merges that are proved."""

import os
import stat
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import unified_diff

from stmcheck.analysis import Analysis, Fix, FixKind, apply_edits, split_lines
from stmcheck.cli.commands import BAD_INPUT, CLEAN, select_files
from stmcheck.cli.sources import Sources
from stmcheck.cli.terminal import printable
from stmcheck.edits import overlap
from stmcheck.syntax.source import Decoded, SourceError, read_source


class NotReplacedError(Exception):
    """The file is as it was. The message is to follow its name."""


def fix(arguments: Sequence[str], only_diff: bool) -> int:
    with Analysis(fork=True) as analysis:
        sources = Sources(analysis)
        paths, complaints = select_files(arguments, sources)
        status = BAD_INPUT if complaints else CLEAN
        originals: dict[str, Decoded] = {}
        for path in {os.path.realpath(path): path for path in reversed(paths)}.values():
            try:
                originals[path] = read_source(path)
                analysis.set_text(path, originals[path].text)
            except SourceError as error:
                _say(f"stmcheck: {sources.show_path(path)}: {error.reason}")
                status = BAD_INPUT
        applied = _merge_all(analysis, [path for path in paths if path in originals])
        for path, fixes in applied.items():
            name, text = sources.show_path(path), analysis.text(path)
            try:
                if only_diff:
                    _print_diff(name, originals[path], text)
                    continue
                replace_file(path, originals[path], text)
                for each in fixes:
                    print(printable(f"{name}: {each}"))
            except NotReplacedError as error:
                _say(f"stmcheck: {name}: {error}")
                status = BAD_INPUT
    if not applied and status == CLEAN:
        _say("There is no proved merge to apply.")
    return status


def _merge_all(analysis: Analysis, paths: Sequence[str]) -> Mapping[str, list[str]]:
    """Changes the texts of the analysis, and describes each merge.

    A file takes part in a round only if it lost a transaction in the last, so this ends.
    """
    applied: dict[str, list[str]] = {}
    while paths:
        report = analysis.check(paths)
        chosen = {
            path: list(_apart(analysis.fixes(path, report, kinds=[FixKind.MERGE])))
            for path in paths
        }
        for path, fixes in chosen.items():
            if fixes:
                edits = [edit for each in fixes for edit in each.edits]
                analysis.set_text(path, apply_edits(analysis.text(path), edits))
            for each in fixes:
                name = report.outlines[path].name_at(each.settles[0])
                done = each.outcome
                applied.setdefault(path, []).append(f"in `{name}`, {done}" if name else done)
        paths = [path for path in paths if chosen[path]]
    return applied


def _apart(fixes: Sequence[Fix]) -> Iterator[Fix]:
    taken: list[Fix] = []
    for each in fixes:
        if not any(overlap(each, other) for other in taken):
            taken.append(each)
            yield each


def replace_file(path: str, original: Decoded, text: str) -> None:
    """All at once, through any symbolic link. Raises `NotReplacedError`."""
    target = os.path.realpath(path)
    try:
        data, status = original.encode(text), os.stat(target)
        if not status.st_mode & 0o222 or not os.access(target, os.W_OK):
            raise NotReplacedError("not changed: it is read-only")
        handle, temporary = tempfile.mkstemp(prefix=".stmcheck-", dir=os.path.dirname(target))
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(handle)
            if hasattr(os, "chown"):
                with suppress(PermissionError):
                    os.chown(temporary, status.st_uid, status.st_gid)
            os.chmod(temporary, stat.S_IMODE(status.st_mode))
            if read_source(target) != original:
                raise NotReplacedError("not changed: it was edited while it was being checked")
            os.replace(temporary, target)
        except BaseException:
            with suppress(OSError):
                os.unlink(temporary)
            raise
    except OSError as error:
        raise NotReplacedError(f"cannot be written: {error.strerror}") from error
    except UnicodeEncodeError as error:
        raise NotReplacedError(f"cannot be written as {original.encoding}") from error
    except SourceError as error:
        raise NotReplacedError(error.reason) from error


def _print_diff(name: str, original: Decoded, text: str) -> None:
    """For `patch`, in the file's own bytes; for a terminal, with no control characters."""
    is_patchable = not sys.stdout.isatty() and not original.encoding.startswith("utf-16")
    mark = original.byte_order_mark.decode(original.encoding) if is_patchable else ""
    old, new = (list(filter(None, split_lines(mark + each))) for each in (original.text, text))
    for number, line in enumerate(unified_diff(old, new, name, name)):
        if not is_patchable:
            print(printable(line.rstrip("\r\n").expandtabs()))
            continue
        if not line.endswith(("\n", "\r")):
            line += "\n\\ No newline at end of file\n"
        sys.stdout.buffer.write(os.fsencode(line) if number < 2 else line.encode(original.encoding))


def _say(message: str) -> None:
    print(printable(message), file=sys.stderr)
