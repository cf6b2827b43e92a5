"""Grid posteriors, solved once for all the tabs that ask for the same analysis."""

import threading
from collections import OrderedDict

from wfdash.model import Analysis
from wfdash.results.posterior import Array, Posterior
from wfdash.ui.work import compiler
from wfdash.ui.work.pool import Job

MAX_BYTES = 32 * 2**20
_BYTES_A_SAMPLE = 200

_Key = tuple[Analysis, bool]


def frozen(posterior: Posterior) -> Posterior:
    """Make the arrays read-only, so that tabs can share them."""
    for array in _arrays(posterior):
        array.flags.writeable = False
    return posterior


class GridCache:
    """Keeps the most recently used posteriors, up to `max_bytes`."""

    def __init__(self, max_bytes: int = MAX_BYTES):
        self._max_bytes = max_bytes
        self._lock = threading.Condition()
        self._solved: OrderedDict[_Key, tuple[Posterior, int]] = OrderedDict()
        self._solving: set[_Key] = set()

    def peek(self, analysis: Analysis, *, preview: bool) -> Posterior | None:
        key = (analysis, preview)
        with self._lock:
            if (entry := self._solved.get(key)) is None:
                return None
            self._solved.move_to_end(key)
            return entry[0]

    def solve(self, analysis: Analysis, job: Job, *, preview: bool) -> Posterior:
        """If another job is solving the same, wait for it, and take over should it be cancelled."""
        while not compiler.wait_briefly():
            job.check()
        from wfdash import engines

        key = (analysis, preview)
        with self._lock:
            while key in self._solving:
                job.check()
                self._lock.wait(0.05)
            if posterior := self.peek(analysis, preview=preview):
                return posterior
            self._solving.add(key)
        try:
            posterior = frozen(engines.solve(analysis, preview=preview, map=job.map))
            self._keep(key, posterior)
            return posterior
        finally:
            with self._lock:
                self._solving.remove(key)
                self._lock.notify_all()

    def clear(self) -> None:
        with self._lock:
            self._solved.clear()

    def _keep(self, key: _Key, posterior: Posterior) -> None:
        size = sum(array.nbytes for array in _arrays(posterior)) + _BYTES_A_SAMPLE * len(key[0].samples)
        with self._lock:
            self._solved[key] = (posterior, size)
            while sum(size for _, size in self._solved.values()) > self._max_bytes:
                self._solved.popitem(last=False)


def _arrays(posterior: Posterior) -> list[Array]:
    return [*posterior.draws.values(), *posterior.warmup.values(), posterior.years_ago, posterior.frequency]


GRIDS = GridCache()
