"""Several chains, advanced in short rounds until they have converged."""

import math
import time
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from wfdash.engines import problem as problems
from wfdash.engines.path import chain, convergence, preparation
from wfdash.engines.path.chain import FULL_SCALE, MOVES, Chain
from wfdash.engines.path.preparation import Moves
from wfdash.engines.path.store import Store
from wfdash.engines.work import Map, Work
from wfdash.model import Analysis, InputError
from wfdash.model.errors import number
from wfdash.results.posterior import FREQUENCY_LEVELS, Array, Diagnostic, Posterior, Status

MAX_CHAINS = 64
MAX_ESS = 1e6
_WATCHED_DATES = 12  # neighbouring dates mix alike, so convergence is judged on this many, evenly spread
_PATH_VALUES = 16e6  # kept over all chains, at two bytes each
_ROUND_COST = 1.5e5  # of one chain's round, in path nodes: some milliseconds


class _Walker(NamedTuple):
    chain: Chain
    rng: Generator


class Sampler:
    """Call `advance` until `done`. The draws depend on the arguments alone, not on how tasks are scheduled.

    It is done when α₁, α₂, the age and the frequencies have a bulk and tail ESS of `ess` and an R-hat under 1.01, or
    after `time_limit` seconds of work.
    """

    def __init__(
        self,
        analysis: Analysis,
        *,
        seed: int = 1,
        chains: int = 4,
        ess: float = 1000,
        moves: Moves = "guided",
        time_limit: float = 600,
    ):
        analysis.check_fittable()
        self.analysis, self.moves = analysis, preparation.check_moves(moves)
        self._seed, self._chains = _whole(seed, "seed", 0, 2**53), _whole(chains, "chains", 1, MAX_CHAINS)
        self.target_ess = number(ess, "ess", 10, MAX_ESS)
        self._time_limit = number(time_limit, "time_limit", 1e-3, math.inf)
        self._work, self._seconds = Work(), 0.0
        self._status: Status = "running"
        self._walkers: list[_Walker] = []
        self._warmup: list[Array] = []
        self._batches = 0  # done by each chain
        self._diagnostics: dict[str, Diagnostic] = {}
        self._looked_at, self._share, self._next_look = 0, 0.0, convergence.FIRST_LOOK

    @property
    def done(self) -> bool:
        return self._status != "running"

    @property
    def progress(self) -> float:
        """Effective draws so far, as estimated from the last look."""
        if self._status == "converged" or not self._looked_at:
            return min((each.ess for each in self._diagnostics.values()), default=0.0)
        return self.target_ess * min(self._share * self._values.seen / self._looked_at, 0.99)

    def extend(self, ess: float) -> None:
        """Go on toward a new target, with the time limit renewed."""
        self.target_ess, self._status, self._seconds = number(ess, "ess", 10, MAX_ESS), "running", 0.0
        if self._looked_at:
            self._values.capacity = _capacity(self.target_ess)
            self._judge()

    def advance(self, map: Map = map) -> None:
        """One round. The first also prepares the guide and starts the chains."""
        began = time.monotonic()
        with self._work.using(map):
            if not self._walkers:
                self._prepare()
            self._sample()
            self._seconds += time.monotonic() - began
            out_of_time = self._seconds > self._time_limit and self._values.seen >= convergence.FIRST_LOOK / 6
            if self._values.seen >= self._next_look or out_of_time:
                self._diagnostics, self._looked_at = self._diagnose(self._work.map), self._values.seen
                self._judge()
            if out_of_time and not self.done:
                self._status = "time limit"
        if self.done:
            self._ground.release()

    def posterior(self) -> Posterior | None:
        """The draws so far, or None before the first round."""
        if not self._walkers:
            return None
        warmup, warm = np.concatenate(self._warmup, axis=1), self._values.seen > 0
        paths = np.sort((self._paths.draws if warm else self._latest).reshape(-1, self._paths_width).T, axis=1)
        angles = paths[:, (FREQUENCY_LEVELS * paths.shape[1]).astype(int)].T * (math.pi / FULL_SCALE)
        grid, shown = self._ground.steps, self._ground.target.shown
        years_ago, frequency = problems.on_dates(
            self.analysis, grid.knot[shown], grid.date[shown], np.sin(angles / 2) ** 2
        )
        counts = np.sum([walker.chain.counts for walker in self._walkers], axis=0).tolist()
        stale = self._values.seen > max(1.5 * self._looked_at, 10)
        return Posterior(
            analysis=self.analysis,
            engine="path",
            status=self._status,
            draws=self._named(self._values.draws if warm else warmup[:, :0]),
            warmup=self._named(warmup),
            thinning=self._values.thinning,
            years_ago=years_ago,
            frequency=frequency,
            p_lost=float(np.mean(paths[0] == 0)),
            p_fixed=float(np.mean(paths[0] == FULL_SCALE)),
            cpu_seconds=self._work.cpu_seconds,
            diagnostics=self._diagnose(map, frequencies=False) if stale else self._diagnostics,
            acceptance={move: tuple(pair) for move, pair in zip(MOVES, counts, strict=True) if pair[1]},
            seed=self._seed,
            moves=self.moves,
            target_ess=self.target_ess,
            notes=self._notes,
        )

    def _prepare(self) -> None:
        for_pilot, *seeds = np.random.SeedSequence(self._seed).spawn(1 + self._chains)
        pilot = preparation.prepare(self.analysis, self.moves, for_pilot, self._work)
        ground = self._ground = pilot.ground
        self._routine = preparation.routine(pilot, self.moves)
        self._notes = tuple(preparation.notes(pilot))

        dated = np.flatnonzero(ground.steps.date[ground.target.shown] >= 0)
        self._watched = dated[np.unique(np.linspace(0, len(dated) - 1, _WATCHED_DATES).round().astype(int))]
        self._paths_width = len(ground.target.shown)
        self._values, self._paths = Store(_capacity(self.target_ess)), Store(int(_PATH_VALUES / self._paths_width))
        rngs = [np.random.default_rng(seed) for seed in seeds]
        self._walkers = list(self._work.map(lambda rng: _Walker(ground.start(rng), rng), rngs))

    def _sample(self) -> None:
        batch, warmup_batch, warmup_batches, cost = self._routine
        left, gain = (self._next_look - self._values.seen) / batch.count(chain.RECORD), 0.0
        if warming := self._batches < warmup_batches:
            batch, left = warmup_batch, warmup_batches - self._batches
            gain = 0.6 * (left / warmup_batches) ** 2
        batches = max(1, min(int(_ROUND_COST / cost), math.ceil(left)))
        schedule = np.array(batch * batches, np.int64)
        if not self._batches:
            schedule = np.append(chain.RECORD, schedule)  # so that a trace shows where its chain started
        records = list(self._work.map(lambda one: self._ground.run(one.chain, one.rng, schedule, gain), self._walkers))
        self._batches += batches
        values, self._latest = np.array([each.value[:, :4] for each in records]), np.array([each.y for each in records])
        if warming:
            self._warmup.append(values)
        else:
            self._values.add(np.concatenate([values, self._latest[:, :, self._watched]], axis=2))
            self._paths.add(self._latest)

    def _named(self, values: Array) -> dict[str, Array]:
        named = {"alpha1": values[:, :, 0].copy(), "alpha2": values[:, :, 1].copy()}
        if self.analysis.model.origin == "mutation":
            named["age_years"] = problems.to_years(self.analysis, values[:, :, 2])
        return named | {"log_likelihood": values[:, :, 3].copy()}

    def _diagnose(self, map: Map, frequencies: bool = True) -> dict[str, Diagnostic]:
        values = self._values.draws
        parameters = {name: draws for name, draws in self._named(values).items() if name != "log_likelihood"}
        columns = [values[:, :, i].copy() for i in range(4, values.shape[2] if frequencies else 4)]
        return convergence.diagnostics(parameters, columns, map)

    def _judge(self) -> None:
        self._share = convergence.attained(self._diagnostics, self.target_ess)
        self._next_look = convergence.next_look(self._looked_at, self._share)
        if self._share >= 1:
            self._status = "converged"


def _capacity(target_ess: float) -> int:
    """Room for the target to be met just after a thinning, even by draws that are not yet independent."""
    return int(max(50_000, 4 * target_ess))


def _whole(value: int, field: str, low: int, high: int) -> int:
    if number(value, field, low, high) != int(value):
        raise InputError(f"{field} must be a whole number, but is {value}.", field=field)
    return int(value)
