"""Times the real server and command line against `ghc -fno-code`. Linux only: it reads /proc."""

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import ledger_module
from lsp_client import Client

TRANSACTIONS = 100
FIRST_LINE = ledger_module.HEADER.count("\n")
INVARIANT_LINE = FIRST_LINE - 2
SECONDS_BETWEEN_KEYSTROKES = 0.05
# An installed package has its bytecode.
ENVIRONMENT = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}

Row = tuple[str, str, str, bool]


def program(name: str) -> str:
    return str(Path(sys.executable).with_name(name))


def family(process_id: int) -> Iterator[int]:
    yield process_id
    for children in Path(f"/proc/{process_id}/task").glob("*/children"):
        for child in children.read_text().split():
            yield from family(int(child))


def megabytes(process_id: int, combine: Callable[[Iterable[int]], int] = sum) -> float:
    """Resident, in a process and its workers together. Shared pages count in each."""
    try:
        pages = [Path(f"/proc/{each}/statm").read_text().split()[1] for each in family(process_id)]
    except OSError:  # one has just ended
        return 0
    return combine(map(int, pages)) * os.sysconf("SC_PAGE_SIZE") / 2**20


@contextmanager
def cold_cache() -> Iterator[dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        yield {**ENVIRONMENT, "STMCHECK_CACHE_DIR": folder}


def seconds(command: Sequence[str], runs: int, expected: str) -> float:
    """The median."""
    times = []
    for _ in range(runs):
        with cold_cache() as environment:
            start = time.perf_counter()
            done = subprocess.run(
                command, env=environment, capture_output=True, text=True, check=True
            )
            times.append(time.perf_counter() - start)
        if expected not in done.stdout:
            sys.exit(f"{command[0]} did not say `{expected}`:\n{done.stdout}")
    return statistics.median(times)


def peak_megabytes(command: Sequence[str]) -> float:
    peak = 0.0
    with (
        cold_cache() as environment,
        subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as process,
    ):
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid))
            time.sleep(0.02)
    return peak


def against(measure: str, times: Sequence[float], ghc: float, target: float) -> Row:
    p95 = statistics.quantiles(times, n=20, method="inclusive")[-1]
    result = f"{p95 * 1000:.0f} ms, {p95 / ghc:.2f} x GHC"
    result += f" (median {statistics.median(times) * 1000:.0f} ms, {len(times)} samples)"
    return f"{measure}, p95", f"{target} x GHC", result, p95 <= target * ghc


def command_line(small: Path, large: Path, ghc: float) -> Iterator[Row]:
    check = [program("stmcheck"), "check"]
    one = seconds([*check, str(small)], 5, f" {TRANSACTIONS} proved")
    result = f"{one:.2f} s, {one / ghc:.1f} x GHC"
    yield "`stmcheck check`, whole process", "3 x GHC", result, one <= 3 * ghc
    ten = seconds([*check, str(large)], 1, f" {10 * TRANSACTIONS} proved")
    peak = peak_megabytes([*check, str(large)])
    result = f"{ten:.1f} s, {ten / one:.1f} x, {peak:.0f} MB"
    yield "ten times the transactions", "12 x, 1 GB", result, ten <= 12 * one and peak <= 1024
    plain = small.with_name("Plain.hs")
    functions = (f"f{n} :: Int -> Int\nf{n} x =\n  x + {n}\n\n" for n in range(250))
    plain.write_text("module Plain where\n" + "".join(functions))
    none = seconds([*check, str(plain)], 5, "")
    result = f"{none:.2f} s, {none / ghc:.1f} x GHC"
    yield "`stmcheck check` on 1,000 lines with no STM", "1 x GHC", result, none <= ghc


def break_one(client: Client, transaction: int, amount: int) -> float:
    """The seconds to its diagnostic. It is mended afterwards."""
    start = FIRST_LINE + 10 * transaction
    sound = client.line(start + 6)
    before = time.perf_counter()
    client.replace_line(start + 6, sound.replace("book) (", f"book) ({amount} + ", 1))
    taken = client.wait_for_violation(start + 1) - before
    client.replace_line(start + 6, sound)
    client.settle()
    return taken


def edits(client: Client, ghc: float) -> Row:
    times = []
    for transaction in random.Random(0).sample(range(TRANSACTIONS), TRANSACTIONS):
        time.sleep(SECONDS_BETWEEN_KEYSTROKES)
        times.append(break_one(client, transaction, 1))
    return against("an edit that breaks one transaction, to its diagnostic", times, ghc, 0.25)


def hovers(client: Client, ghc: float) -> Row:
    """A new invariant has every transaction proved again."""
    times, stated = [], client.line(INVARIANT_LINE)
    for amount in range(1, 4):
        client.replace_line(
            INVARIANT_LINE, stated.replace("total ==", f"total + {amount} == {amount} +")
        )
        while client.is_checking:
            line = FIRST_LINE + 10 * (len(times) % TRANSACTIONS) + 1
            start = time.perf_counter()
            if client.hover(line, client.line(line).index("atomically")) is None:
                sys.exit("a hover was empty")
            times.append(time.perf_counter() - start)
            time.sleep(0.01)
    client.replace_line(INVARIANT_LINE, stated)
    client.settle()
    return against("hover while proofs are running", times, ghc, 0.1)


def memory(client: Client, count: int) -> Row:
    """Every other edit makes a transaction that was never seen before."""
    sizes = []
    for quarter in range(4):
        for step in range(quarter * count // 8, (quarter + 1) * count // 8):
            break_one(client, step % TRANSACTIONS, step + 2)
        sizes.append(megabytes(client.process.pid))
    result = ", ".join(f"{size:.0f}" for size in sizes) + " MB after each quarter"
    return f"{count:,} edits in a row", "flat", result, sizes[-1] <= 1.05 * sizes[1]


def measure(folder: Path, parts: Sequence[str], count: int) -> Iterator[Row]:
    small, large = folder / "small" / "Books.hs", folder / "large" / "Books.hs"
    for file, transactions in ((small, TRANSACTIONS), (large, 10 * TRANSACTIONS)):
        file.parent.mkdir()
        file.write_text(ledger_module.module(transactions))
    ghc = seconds(["ghc", "-fno-code", str(small)], 5, "Compiling")
    print(f"`ghc -fno-code` takes {ghc:.2f} s, on {len(os.sched_getaffinity(0))} cores.\n")
    print("| measure | target | result | met |\n|---|---|---|---|")
    if "check" in parts:
        yield from command_line(small, large, ghc)
    client = Client(
        program("stmcheck-lsp"), small, {**ENVIRONMENT, "STMCHECK_CACHE_DIR": str(folder)}
    )
    try:
        client.settle()
        if "edit" in parts:
            yield edits(client, ghc)
        if "hover" in parts:
            yield hovers(client, ghc)
        if "memory" in parts:
            yield memory(client, count)
    finally:
        client.close()


def main() -> int:
    parts = ["check", "edit", "hover", "memory"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--edits", type=int, default=2000, help="for the memory test")
    options = parser.parse_args()
    all_met = True
    with tempfile.TemporaryDirectory() as folder:
        for *cells, is_met in measure(Path(folder), options.only, options.edits):
            print("|", " | ".join([*cells, "yes" if is_met else "no"]), "|", flush=True)
            all_met &= is_met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
