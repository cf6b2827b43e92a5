"""Several chains, advanced in short rounds until they have converged."""

import math
import time
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from wfdash.engines.arrays import Array
from wfdash.engines.path import convergence, preparation
from wfdash.engines.path.preparation import Moves
from wfdash.engines.path.store import Store
from wfdash.engines.path.sweep import FULL_SCALE, LOG_LIKELIHOOD, MOVES, Chain, Record, Routine
from wfdash.engines.path.sweeper import NO_MOVES
from wfdash.engines.work import Map, Work
from wfdash.model import Analysis, InputError
from wfdash.model.errors import number
from wfdash.model.parameters import parameters
from wfdash.results.posterior import FREQUENCY_LEVELS, Diagnostic, Posterior, Status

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

    It is done when the parameters and the frequencies have a bulk and tail ESS of `ess` and an R-hat under 1.01, or
    after `time_limit` seconds of work. `dispersed` is for watching: chains start far apart, and during warm-up their
    jumps are proposed just as widely, so that they come together by degrees.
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
        dispersed: bool = False,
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
        self._dispersed, self._sweeps = dispersed, 0
        self.sweeps = 0  # draws of each chain, warm-up included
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

    def advance(self, map: Map = map, sweeps: int | None = None) -> None:
        """One round, of at most `sweeps` draws a chain. The first also prepares the guide and starts the chains."""
        began = time.monotonic()
        with self._work.using(map):
            if not self._walkers:
                self._prepare()
            self._sample(max(sweeps or math.inf, 1))
            self._seconds += time.monotonic() - began
            out_of_time = self._seconds > self._time_limit and self._values.seen >= convergence.FIRST_LOOK / 6
            if self._values.seen >= self._next_look or out_of_time:
                # Far from the target, the parameters alone will do to say how far.
                near = out_of_time or self._share * self._values.seen > 0.7 * self._looked_at
                self._diagnostics, self._looked_at = self._diagnose(self._work.map, near), self._values.seen
                self._judge()
            if out_of_time and not self.done:
                self._status = "time limit"
        if self.done:
            self._sweeper.release()

    def posterior(self) -> Posterior | None:
        """The draws so far, or None before the first round."""
        if not self._walkers:
            return None
        warmup, warm = np.concatenate(self._warmup, axis=1), self._values.seen > 0
        paths = np.sort(
            (self._paths.draws if warm else self._latest).reshape(-1, self._paths_width).T, axis=1, kind="stable"
        )
        angles = paths[:, (FREQUENCY_LEVELS * paths.shape[1]).astype(int)].T * (math.pi / FULL_SCALE)
        grid, shown = self._sweeper.steps, self._sweeper.target.shown
        years_ago, frequency = self._sweeper.problem.on_dates(
            grid.knot[shown], grid.slot[shown], np.sin(angles / 2) ** 2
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
            acceptance={move.name: tuple(pair) for move, pair in zip(MOVES, counts, strict=True) if pair[1]},
            seed=self._seed,
            moves=self.moves,
            target_ess=self.target_ess,
            notes=self._notes,
        )

    def _prepare(self) -> None:
        for_pilot, *seeds = np.random.SeedSequence(self._seed).spawn(1 + self._chains)
        pilot = preparation.prepare(self.analysis, self.moves, for_pilot, self._work)
        sweeper = self._sweeper = pilot.sweeper
        self._schedule, self._warmup_proposer = preparation.schedule(pilot, self.moves), None
        self._notes = tuple(preparation.notes(pilot))
        flattened = sweeper.proposer({0.06 if self._dispersed else 0.25: 1.0})
        if self._dispersed and self.moves == "guided":
            one_jump = self._schedule.warmup._replace(jumps=1, rounds=1)
            self._schedule, self._warmup_proposer = (
                self._schedule._replace(warmup=one_jump, warmup_sweeps=40),
                flattened,
            )

        shown = sweeper.target.shown
        dated = np.flatnonzero(np.isin(sweeper.steps.slot[shown], sweeper.problem.slots.recorded))
        self._watched = dated[np.unique(np.linspace(0, len(dated) - 1, _WATCHED_DATES).round().astype(int))]
        self._paths_width = len(shown)
        self._values, self._paths = Store(_capacity(self.target_ess)), Store(int(_PATH_VALUES / self._paths_width))
        rngs = [np.random.default_rng(seed) for seed in seeds]
        self._walkers = list(self._work.map(lambda rng: _Walker(sweeper.start(rng, flattened), rng), rngs))
        # A trace shows where its chain started.
        self._warmup.append(self._take([sweeper.run(chain, rng, Routine(0, NO_MOVES)) for chain, rng in self._walkers]))

    def _sample(self, most: float) -> None:
        routine, warmup, warmup_sweeps, cost = self._schedule
        left, gain, proposer = (self._next_look - self._values.seen) / max(routine.jumps, 1), 0.0, None
        if warming := self._sweeps < warmup_sweeps:
            routine, left, proposer = warmup, warmup_sweeps - self._sweeps, self._warmup_proposer
            gain = 0.6 * (left / warmup_sweeps) ** 2
        routine = routine._replace(jumps=int(min(routine.jumps, most)))
        sweeps = max(1, int(min(_ROUND_COST / cost, math.ceil(left), most / max(routine.jumps, 1))))
        values = self._take(
            list(
                self._work.map(
                    lambda one: self._sweeper.run(one.chain, one.rng, routine, sweeps, gain, proposer), self._walkers
                )
            )
        )
        self._sweeps += sweeps
        self.sweeps += values.shape[1]
        if warming:
            self._warmup.append(values)
        else:
            self._values.add(np.concatenate([values, self._latest[:, :, self._watched]], axis=2))
            self._paths.add(self._latest)

    def _take(self, records: list[Record]) -> Array:
        self._latest = np.array([each.y for each in records])
        return np.array([each.value[:, : LOG_LIKELIHOOD + 1] for each in records])

    def _named(self, values: Array) -> dict[str, Array]:
        named = self._sweeper.problem.named(parameters(self.analysis), values)
        return named | {"log_likelihood": values[:, :, LOG_LIKELIHOOD].copy()}

    def _diagnose(self, map: Map, frequencies: bool = True) -> dict[str, Diagnostic]:
        values = self._values.draws
        columns = [values[:, :, i].copy() for i in range(LOG_LIKELIHOOD + 1, values.shape[2])] if frequencies else []
        return convergence.diagnostics(self._sweeper.problem.named(parameters(self.analysis), values), columns, map)

    def _judge(self) -> None:
        self._share = convergence.attained(self._diagnostics, self.target_ess)
        self._next_look = convergence.next_look(self._looked_at, self._share)
        if self._share >= 1 and "frequency" not in self._diagnostics:
            self._diagnostics = self._diagnose(map)
            self._judge()
        elif self._share >= 1:
            self._status = "converged"


def _capacity(target_ess: float) -> int:
    """Room for the target to be met just after a thinning, even by draws that are not yet independent."""
    return int(max(50_000, 4 * target_ess))


def _whole(value: int, field: str, low: int, high: int) -> int:
    if number(value, field, low, high) != int(value):
        raise InputError(f"{field} must be a whole number, but is {value}.", field=field)
    return int(value)
