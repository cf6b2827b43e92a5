"""Handing tasks to the caller's `map`, and counting their CPU time."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")
Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


class Work:
    """The CPU seconds of one computation, on whichever threads it runs and whatever else the process does."""

    def __init__(self) -> None:
        self._map: Map = map
        self._banked = 0.0
        self._since: float | None = None

    @property
    def cpu_seconds(self) -> float:
        return self._banked + (0 if self._since is None else time.thread_time() - self._since)

    @contextmanager
    def using(self, map: Map) -> Iterator[None]:
        self._map, self._since = map, time.thread_time()
        try:
            yield
        finally:
            self._banked, self._since = self.cpu_seconds, None

    def map(self, task: Callable[[Any], T], items: Iterable[Any]) -> Iterator[T]:
        caller = threading.get_ident()

        def timed(item: Any) -> tuple[T, float]:
            start = time.thread_time()
            return task(item), (0 if threading.get_ident() == caller else time.thread_time() - start)

        for result, seconds in self._map(timed, items):
            self._banked += seconds
            yield result
