"""The one pool that does the computing for every tab.

A job is a piece of work with a thread of its own. It waits for a seat in its tier, which bounds how many there are,
and passes its heavy parts to `Job.map` as short tasks. One worker a core takes those tasks: the most urgent tier
first, and each tab in turn. Threads exist only while there is work.
"""

import threading
import time
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future
from functools import partial
from typing import Any, NamedTuple, TypeVar

from wfdash.machine import cores

CORES = cores()
_LINGER_SECONDS = 0.5
_POLL_SECONDS = 0.1

T = TypeVar("T")


class Tier(NamedTuple):
    """Tasks of a lower `rank` go first. At most `seats` jobs of a tier run at once.

    While an edit is being answered, or a crowd of fits is waiting, each job of the tier first waits up to `defers`
    seconds: ranks cannot order the Python that jobs run between their tasks. A job of a tier that `yields` halts
    between its tasks for as long as an edit is being answered, or a refinement or a fit waits for a seat.
    """

    name: str
    rank: int
    seats: int
    defers: float = 0.0
    yields: bool = False


# Preparing a redraw is mostly Python, so more seats would only compete for the GIL.
REDRAW = Tier("redraw", 0, 1)  # answers something that the user did
NEWS = Tier("news", 0, 1, defers=0.4)  # only shows a run further along
PREVIEW = Tier("preview", 0, max(2, CORES // 2))
ERRAND = Tier("errand", 1, max(3, CORES // 2))
CHECK = Tier("check", 1, 2)
REFINE = Tier("refine", 2, max(2, CORES // 2), defers=4.0)
FIT = Tier("fit", 2, max(2, CORES // 2))
ROBUSTNESS = Tier("robustness", 3, 2, yields=True)
LONG = Tier("long", 3, 2)


class Cancelled(BaseException):
    """Unwinds a cancelled job. It is no Exception, so that a handler for bad data cannot swallow it."""


class Job(Executor):
    """The handle of a piece of work, and the executor that this work is given for its tasks."""

    def __init__(self, pool: "Pool", work: Callable[["Job"], None], tier: Tier, owner: Hashable):
        self.pool, self.work, self.tier, self.owner = pool, work, tier, owner
        self.cancelled = False
        self.waiting = True

    def cancel(self) -> None:
        self.pool.cancel(self)

    def check(self) -> None:
        """End the work here if it has been cancelled."""
        if self.cancelled:
            raise Cancelled

    def submit(self, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        return self.pool.enqueue(self, [partial(function, *args, **kwargs)])[0]

    def map(self, fn: Callable[..., T], *iterables: Iterable[Any], **_: Any) -> Iterator[T]:  # type: ignore[override]
        """The results in order, once all are in."""
        calls = [partial(fn, *args) for args in zip(*iterables, strict=False)]
        while self.tier.yields and not self.pool.wait_for_calm(_POLL_SECONDS):
            self.check()
        futures = self.pool.enqueue(self, calls)
        try:
            if self.tier.rank == 0:
                self._help(calls, futures)
            results = [future.result() for future in futures]
        except CancelledError:
            raise Cancelled from None
        finally:
            for future in futures:
                future.cancel()
        return iter(results)

    def _help(self, calls: Sequence[Callable[[], T]], futures: list[Future[T]]) -> None:
        """Take back the tasks that no worker has begun, so that urgent work never waits for a fit's task to end."""
        for i in reversed(range(len(calls))):
            self.check()
            if futures[i].cancel():
                futures[i] = Future()
                futures[i].set_result(calls[i]())


class _Task(NamedTuple):
    job: Job
    call: Callable[[], Any]
    future: Future[Any]


class Pool:
    def __init__(self, workers: int = CORES):
        self.workers = workers
        self._lock = threading.Condition()
        self._queued: dict[Tier, deque[Job]] = defaultdict(deque)
        self._seated: Counter[Tier] = Counter()
        # By rank and then by owner. The order of the owners is the order of their turns.
        self._tasks: dict[int, dict[Hashable, deque[_Task]]] = defaultdict(dict)
        self._threads = self._working = 0

    def start(self, work: Callable[[Job], None], tier: Tier, owner: Hashable) -> Job:
        """Call `work`, which must handle its own errors, when a seat is free."""
        job = Job(self, work, tier, owner)
        with self._lock:
            free = self._seated[tier] < tier.seats
            if free and not tier.defers:
                job.waiting = False
            else:
                self._queued[tier].append(job)
            if free:
                self._seated[tier] += 1
                first = None if job.waiting else job
                threading.Thread(target=self._sit, args=(tier, first), name=f"wfdash-{tier.name}", daemon=True).start()
        return job

    def queued(self, tier: Tier) -> int:
        """How many jobs wait for a seat."""
        return len(self._queued[tier])

    def wait_for_calm(self, seconds: float) -> bool:
        """Whether there is nothing for a tier that yields to make way for. If there is, it first waits `seconds`."""
        with self._lock:
            if not (self._answering() or self._queued[REFINE] or self._queued[FIT]):
                return True
        time.sleep(seconds)  # The lock's own signal comes with every task.
        return False

    def withdraw(self, job: Job) -> bool:
        """Take a job out of the queue, if it is still there."""
        with self._lock:
            if queued := job in self._queued[job.tier]:
                self._queued[job.tier].remove(job)
            return queued

    def cancel(self, job: Job) -> None:
        with self._lock:
            job.cancelled = True
            self.withdraw(job)
            dropped = [task for task in self._tasks[job.tier.rank].get(job.owner, ()) if task.job is job]
        for task in dropped:
            task.future.cancel()

    def enqueue(self, job: Job, calls: Iterable[Callable[[], Any]]) -> list[Future[Any]]:
        tasks = [_Task(job, call, Future()) for call in calls]
        with self._lock:
            job.check()
            if tasks:
                self._tasks[job.tier.rank].setdefault(job.owner, deque()).extend(tasks)
            while self._threads < self.workers:
                self._threads += 1
                threading.Thread(target=self._serve, name="wfdash-worker", daemon=True).start()
            self._lock.notify_all()
        return [task.future for task in tasks]

    def _sit(self, tier: Tier, job: Job | None) -> None:
        """Run a job, and then those that wait for its seat."""
        job = job or self._next_job(tier)
        while job is not None:
            try:
                job.work(job)
            except (Cancelled, CancelledError):
                pass
            finally:
                job.work = _spent
                job = self._next_job(tier)

    def _next_job(self, tier: Tier) -> Job | None:
        with self._lock:
            self._lock.wait_for(
                lambda: not (self._queued[tier] and (self._answering() or self._crowded())), tier.defers
            )
            if not self._queued[tier]:
                self._seated[tier] -= 1
                self._lock.notify_all()
                return None
            job = self._queued[tier].popleft()
            job.waiting = False
            return job

    def _answering(self) -> bool:
        return bool(self._seated[PREVIEW] or self._seated[REDRAW])

    def _crowded(self) -> bool:
        return len(self._queued[FIT]) > FIT.seats

    def _serve(self) -> None:
        while task := self._next_task():
            if task.future.set_running_or_notify_cancel():
                try:
                    task.future.set_result(task.call())
                except BaseException as error:
                    task.future.set_exception(error)
            del task
            with self._lock:
                self._working -= 1

    def _next_task(self) -> _Task | None:
        with self._lock:
            while not (turns := self._turns()):
                if not self._lock.wait(_LINGER_SECONDS) and not any(self._tasks.values()):
                    self._threads -= 1
                    return None
            owner = next(iter(turns))
            tasks = turns.pop(owner)
            task = tasks.popleft()
            if tasks:
                turns[owner] = tasks
            self._working += 1
            return task

    def _turns(self) -> dict[Hashable, deque[_Task]]:
        """The most urgent tasks. Those that can wait leave a core to the answering of an edit."""
        rank = min((rank for rank, turns in self._tasks.items() if turns), default=0)
        full = rank > 0 and self._answering() and self._working >= max(1, self.workers - 1)
        return {} if full else self._tasks[rank]


def _spent(job: Job) -> None:
    """Replaces finished work, so that a kept handle does not keep the work's data alive."""


POOL = Pool()
