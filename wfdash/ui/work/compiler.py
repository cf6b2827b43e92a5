"""The engines' first compilation, kept out of the page's way."""

import contextlib
import threading
from collections.abc import Callable

_over = threading.Event()
_once = threading.Lock()


def start(then: Callable[[], None] = lambda: None) -> None:
    """Begin to compile, unless that has begun."""
    if _once.acquire(blocking=False):
        threading.Thread(target=_compile, args=(then,), name="wfdash-compiler", daemon=True).start()


def ready() -> bool:
    return _over.is_set()


def wait_briefly() -> bool:
    """`ready`, after a wait short enough for the caller to notice that it is no longer wanted."""
    start()
    return _over.wait(0.05)


def _compile(then: Callable[[], None]) -> None:
    # A failure comes up again in the first solve, and reaches the page from there.
    with contextlib.suppress(Exception):
        from wfdash import engines

        engines.compile_kernels()
    then()
    _over.set()
