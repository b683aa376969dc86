"""Lets a maintainer see the faults that the checker survives."""

import os
import sys
import traceback


def note_error(error: BaseException) -> None:
    if os.environ.get("STMCHECK_DEBUG"):
        traceback.print_exception(error, limit=-30, file=sys.stderr)
