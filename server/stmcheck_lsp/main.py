"""The `stmcheck-lsp` command."""

import argparse
import gc
import logging
import os
import sys
from importlib.metadata import version


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="stmcheck-lsp", description="The stmcheck language server. It speaks LSP on stdio."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('stmcheck')}")
    parser.add_argument("--stdio", action="store_true", help="the default; some clients pass it")
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)
    parser.parse_args()

    # The protocol gets stdout to itself: whatever else is printed goes to stderr.
    protocol = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    logging.basicConfig(level=logging.WARNING, format="%(levelname)s %(name)s: %(message)s")

    from stmcheck.workers.garbage_collection import collect_rarely
    from stmcheck_lsp.features import create_server

    server = create_server(version("stmcheck"))
    collect_rarely()
    gc.freeze()  # a full collection would stop the server to walk through all that it imports
    sys.setswitchinterval(0.001)  # a result passes through several threads on its way out
    server.start_io(sys.stdin.buffer, protocol)
    return 0 if server.was_shut_down else 1
