"""A sampler that runs in the pool for as long as a tab follows it.

The same analysis and options give the same draws, so tabs that ask for them at the same time follow one run. They
see only its snapshots, which are read-only. Nothing is kept of a finished run: the next Run is live again.
"""

import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from wfdash.model import Analysis
from wfdash.results.posterior import Posterior
from wfdash.ui.work import compiler
from wfdash.ui.work.background import explain
from wfdash.ui.work.cache import GRIDS, frozen
from wfdash.ui.work.pool import FIT, Cancelled, Job, Pool

TURN_SECONDS = 10.0  # After this long, a run gives its seat to one that waits.
TIME_LIMIT_SECONDS = 600.0
_SNAPSHOT_SECONDS = 0.3  # apart, once a run has settled
_SNAPSHOT_SHARE = 0.2  # of a run's time, at most

Wake = Callable[[], None]


class Plan(NamedTuple):
    """`targets` has the first target ESS, and then one for each request for more."""

    analysis: Analysis
    seed: int
    chains: int
    moves: Any
    targets: tuple[float, ...]


class Update(NamedTuple):
    """`phase` is "compiling", "waiting", "warming up", "running", "finished" or "failed"."""

    phase: str
    posterior: Posterior | None = None
    progress: float = 0.0
    error: str = ""


_lock = threading.RLock()
_followed: dict[tuple[Pool, Plan], "Run"] = {}


class Run:
    """`update` is the latest news. Followers are woken, on a worker's thread, when there is more."""

    def __init__(self, plan: Plan, pool: Pool):
        self.plan, self._pool = plan, pool
        self.update = Update("warming up")
        self._followers: set[Wake] = set()
        self._job: Job | None = None
        self._sampler: Any = None
        self._stage = 0  # The index of the target that the sampler has.

    @classmethod
    def of(cls, plan: Plan, pool: Pool) -> "Run":
        with _lock:
            return _followed.get((pool, plan)) or cls(plan, pool)

    @property
    def over(self) -> bool:
        return self.update.phase in ("finished", "failed")

    def extended(self, target: float) -> "Run":
        """The continuation of a finished run. The first to ask inherits the sampler; a later one replays it."""
        with _lock:
            run = Run.of(self.plan._replace(targets=(*self.plan.targets, target)), self._pool)
            if not run._followers:
                run._sampler, run._stage, self._sampler = self._sampler, self._stage, None
                run.update = self.update._replace(phase="running")
            return run

    def follow(self, wake: Wake) -> None:
        with _lock:
            self._followers.add(wake)
            if not self.over:
                _followed.setdefault((self._pool, self.plan), self)
                if self._job is None:
                    self._queue()

    def leave(self, wake: Wake) -> None:
        """With nobody following, the sampler halts after its present round, and can go on from there."""
        with _lock:
            self._followers.discard(wake)
            if not self._followers:
                self._unlist()
                if self._job is not None and self._pool.withdraw(self._job):
                    self._job = None
                elif self._job is not None and self.update.posterior is None:
                    self._job.cancel()  # The first round holds the set-up, which can be long, and has no draws to lose.

    def _unlist(self) -> None:
        if _followed.get((self._pool, self.plan)) is self:
            del _followed[self._pool, self.plan]

    def _queue(self) -> None:
        self._job = self._pool.start(self._take_turn, FIT, id(self))
        if not compiler.ready():
            compiler.start()
            self._publish(self.update._replace(phase="compiling"))
        elif self._job.waiting:
            self._publish(self.update._replace(phase="waiting"))

    def _publish(self, update: Update) -> None:
        with _lock:
            self.update = update
            if self.over:
                self._unlist()
            for wake in self._followers:
                wake()

    def _take_turn(self, job: Job) -> None:
        try:
            while self._followers and not compiler.wait_briefly():
                pass
            if self._followers:
                self._sample(job)
        except Cancelled:
            self._sampler = None
        except Exception as error:
            self._sampler = None
            self._publish(self.update._replace(phase="failed", error=explain(error)))
        with _lock:
            self._job = None
            if self._followers and not self.over:
                self._queue()

    def _sample(self, job: Job) -> None:
        from wfdash import engines

        with _lock:
            self._publish(self.update._replace(phase=_phase(self.update.posterior)))
            for run in [run for run in _followed.values() if run.update.phase == "compiling"]:
                run._publish(run.update._replace(phase="waiting"))
        analysis, seed, chains, moves, targets = self.plan
        if self._sampler is None:
            options = {"seed": seed, "chains": chains, "moves": moves, "time_limit": TIME_LIMIT_SECONDS}
            self._sampler, self._stage = engines.Sampler(analysis, ess=targets[0], **options), 0
        sampler, seated, due = self._sampler, time.monotonic(), 0.0
        while self._followers:
            if sampler.done:
                if self._stage + 1 == len(targets):
                    self._publish(Update("finished", _snapshot(sampler), sampler.progress))
                    return
                self._stage += 1
                sampler.extend(targets[self._stage])
                continue
            sampler.advance(map=job.map)
            replaying = self._stage + 1 < len(targets)
            if (now := time.monotonic()) >= due and not sampler.done and not replaying:
                began = time.thread_time()
                posterior = _snapshot(sampler)
                self._publish(Update(_phase(posterior), posterior, sampler.progress))
                due = now + _snapshot_gap(now - seated, time.thread_time() - began)
            if now - seated > TURN_SECONDS and self._pool.queued(FIT) and not sampler.done:
                return


def audience() -> int:
    """How many tabs follow a run that is moving."""
    with _lock:
        return sum(len(run._followers) for run in _followed.values() if run.update.phase != "waiting")


def has_draws(posterior: Posterior | None) -> bool:
    """False until the warm-up is over."""
    return posterior is not None and posterior.draws["alpha2"].size > 0


def _snapshot(sampler: Any) -> Posterior | None:
    """With the grid's Bayes factor if that is known, so that the reading keeps it during the run."""
    from wfdash.engines import with_evidence

    if (posterior := sampler.posterior()) is None:
        return None
    grid = GRIDS.peek(posterior.analysis, preview=False)
    return frozen(with_evidence(posterior, grid) if grid else posterior)


def _snapshot_gap(age: float, cost: float) -> float:
    """A young run changes fast and may soon be over, so it shows every round."""
    return max(min(age / 10, _SNAPSHOT_SECONDS), cost / _SNAPSHOT_SHARE)


def _phase(posterior: Posterior | None) -> str:
    return "running" if has_draws(posterior) else "warming up"
