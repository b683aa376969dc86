"""`stmcheck fix`: applies the merges and the missing clauses that are proved."""

import os
import stat
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import unified_diff

from stmcheck.analysis import Analysis, Fix, FixKind, Report, apply_edits, split_lines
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
        applied = _fix_all(sources, [path for path in paths if path in originals])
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
        _say("There is no proved merge or clause to apply.")
    return status


def _fix_all(sources: Sources, paths: Sequence[str]) -> Mapping[str, list[str]]:
    """Changes the texts of the analysis, and describes each fix.

    Each merge takes a transaction away, and each clause a finding, so this ends.
    """
    analysis = sources.analysis
    applied: dict[str, list[str]] = {}

    def apply(fixes: Sequence[Fix], report: Report) -> None:
        edits = [edit for each in fixes for edit in (*each.edits, *each.elsewhere)]
        for path in dict.fromkeys(edit.span.path for edit in edits):
            own = [edit for edit in edits if edit.span.path == path]
            analysis.set_text(path, apply_edits(analysis.text(path), own))
            applied.setdefault(path, [])
        for each in fixes:
            place, changed = each.settles[0], (*each.edits, *each.elsewhere)[0].span.path
            name = (
                report.outlines[place.path].name_at(place) if each.kind is FixKind.MERGE else None
            )
            applied[changed].append(f"in `{name}`, {each.outcome}" if name else each.outcome)

    while paths:
        report = analysis.check(paths)
        merges = [analysis.fixes(path, report, kinds=[FixKind.MERGE]) for path in paths]
        chosen = [each for fixes in merges for each in _apart(fixes)]
        out_of_bounds = []
        # A clause bears on every check, so it was verified for these very texts only.
        clauses = (
            each
            for path in paths
            for each in analysis.missing_clauses(path, report, of_unknown=True)
        )
        for each in () if chosen else clauses:
            if all(edit.span.path in paths for edit in each.elsewhere):
                chosen = [each]
                break
            out_of_bounds.append(each)
        if not chosen:
            for each in out_of_bounds:
                home = sources.show_path(each.elsewhere[0].span.path)
                _say(f"stmcheck: {home} lacks the clause `{each.clause}`; name it too, to add that")
            break
        apply(chosen, report)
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
