"""Grid posteriors and checks, worked out once for all the tabs that ask the same question."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, TypeVar

from wfdash.model import Analysis
from wfdash.results.posterior import Array, Posterior
from wfdash.results.robustness import Robustness
from wfdash.ui.work import compiler
from wfdash.ui.work.pool import Job

MAX_BYTES = 32 * 2**20
_BYTES_A_SAMPLE = 200
_FITTED = ("generation_time", "reference_size", "model", "history", "samples")

T = TypeVar("T")


def fitted(analysis: Analysis) -> tuple[Any, ...]:
    """All that affects a fit."""
    return tuple(getattr(analysis, name) for name in _FITTED)


def frozen(posterior: Posterior) -> Posterior:
    """Make the arrays read-only, so that tabs can share them."""
    for array in _arrays(posterior):
        array.flags.writeable = False
    return posterior


class GridCache:
    """Keeps the most recently used results, up to `max_bytes`. No tab sees another's name, credit or truth in one."""

    def __init__(self, max_bytes: int = MAX_BYTES):
        self._max_bytes = max_bytes
        self._lock = threading.Condition()
        self._solved: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._solving: set[Hashable] = set()

    def peek(self, analysis: Analysis, *, preview: bool) -> Posterior | None:
        posterior = self._find((fitted(analysis), preview))
        return posterior and _labelled(posterior, analysis)

    def solve(self, analysis: Analysis, job: Job, *, preview: bool) -> Posterior:
        def work() -> tuple[Posterior, list[Posterior]]:
            from wfdash import engines

            posterior = engines.solve(analysis, preview=preview, map=job.map)
            return posterior, [posterior]

        return _labelled(self._share((fitted(analysis), preview), job, work), analysis)

    def peek_check(self, analysis: Analysis) -> Robustness | None:
        return self._find((fitted(analysis), "check"))

    def check(self, analysis: Analysis, job: Job) -> Robustness:
        def work() -> tuple[Robustness, list[Posterior]]:
            from wfdash import checking

            bare = Analysis(**dict(zip(_FITTED, fitted(analysis), strict=True)))
            found = checking.check(bare, preview=True, map=job.map)
            return found, [*found.models.values(), *(variation.posterior for variation in found.sensitivity)]

        return self._share((fitted(analysis), "check"), job, work)

    def clear(self) -> None:
        with self._lock:
            self._solved.clear()

    def _find(self, key: Hashable) -> Any:
        with self._lock:
            if (entry := self._solved.get(key)) is None:
                return None
            self._solved.move_to_end(key)
            return entry[0]

    def _share(self, key: Hashable, job: Job, work: Callable[[], tuple[T, list[Posterior]]]) -> T:
        """`work` gives a result, and the posteriors that it holds. If another job is doing the same, wait for it, and
        take over should it be cancelled."""
        while not compiler.wait_briefly(grid_only=True):
            job.check()
        with self._lock:
            while key in self._solving:
                job.check()
                self._lock.wait(0.05)
            if known := self._find(key):
                return known
            self._solving.add(key)
        try:
            result, posteriors = work()
            self._keep(key, result, [frozen(posterior) for posterior in posteriors])
            return result
        finally:
            with self._lock:
                self._solving.remove(key)
                self._lock.notify_all()

    def _keep(self, key: Hashable, result: Any, posteriors: list[Posterior]) -> None:
        size = sum(array.nbytes for posterior in posteriors for array in _arrays(posterior))
        size += _BYTES_A_SAMPLE * max((len(posterior.analysis.samples) for posterior in posteriors), default=1)
        with self._lock:
            self._solved[key] = (result, size)
            excess = sum(size for _, size in self._solved.values()) - self._max_bytes
            while excess > 0:
                excess -= self._solved.popitem(last=False)[1][1]


def _labelled(posterior: Posterior, analysis: Analysis) -> Posterior:
    return posterior if posterior.analysis == analysis else replace(posterior, analysis=analysis)


def _arrays(posterior: Posterior) -> list[Array]:
    return [*posterior.draws.values(), *posterior.warmup.values(), posterior.years_ago, posterior.frequency]


GRIDS = GridCache()
