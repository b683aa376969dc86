"""Room for the recursion that deeply nested programs need."""

import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

STACK_BYTES = 255 * 1024 * 1024  # Windows refuses 256 MB
RECURSION_LIMIT = 100_000

T = TypeVar("T")

_stack_size_lock = threading.Lock()


def start_deep_thread(function: Callable[[], object]) -> threading.Thread:
    """Raises the recursion limit, which the whole process shares."""
    sys.setrecursionlimit(max(RECURSION_LIMIT, sys.getrecursionlimit()))
    with _stack_size_lock:
        usual = threading.stack_size(STACK_BYTES)
        try:
            thread = threading.Thread(target=function, daemon=True)
            thread.start()
        finally:
            threading.stack_size(usual)
    return thread


def call_with_deep_stack(function: Callable[[], T]) -> T:
    future: Future[T] = Future()

    def call() -> None:
        try:
            future.set_result(function())
        except BaseException as error:
            future.set_exception(error)

    usual = sys.getrecursionlimit()
    start_deep_thread(call).join()
    sys.setrecursionlimit(usual)
    return future.result()
