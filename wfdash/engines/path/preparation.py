"""What is settled before a chain moves: the guide's mesh, the clock, and the routine of moves."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.special import xlogy

from wfdash.engines.arrays import Array
from wfdash.engines.grid.mesh import Resolution, count_steps, selection_rate
from wfdash.engines.lanes import WIDTH
from wfdash.engines.observation import Data
from wfdash.engines.path import clock, sweep
from wfdash.engines.path.state import AGE
from wfdash.engines.path.survey import survey
from wfdash.engines.path.sweep import Routine
from wfdash.engines.path.sweeper import NO_MOVES, Sweeper, too_abrupt
from wfdash.engines.problem import Problem
from wfdash.engines.work import Work
from wfdash.model import Analysis, InputError

Moves = Literal["guided", "paper"]

_PAPER_ROUNDS = 10  # of the paper's moves, from one draw to the next
_MAX_GUIDE = 2e5  # cells × rows; a thread then needs up to about 50 MB
_GOOD_SPREAD = 0.45  # of the log importance weights
_HOPELESS_SPREAD = 2.5


class Schedule(NamedTuple):
    """What a chain does over and over."""

    routine: Routine
    warmup: Routine
    warmup_sweeps: int
    cost: float  # of a sweep, in path nodes


class Pilot:
    """A few guided jumps, to judge a mesh by how little their importance weights vary."""

    def __init__(self, sweeper: Sweeper, seed: np.random.SeedSequence, work: Work):
        def task(rng: Generator) -> Array:
            return sweeper.run(sweeper.new_chain(), rng, Routine(WIDTH - 1, NO_MOVES), 3, proposer=exact).value

        exact = sweeper.proposer({1.0: 1.0})._replace(looseness=np.empty(0), witness=np.empty(0))
        self.sweeper = sweeper
        self.draws = np.concatenate(list(work.map(task, np.random.default_rng(seed).spawn(2))))
        weights = np.maximum(self.draws[:, sweep.IMPORTANCE], -1e300).reshape(-1, WIDTH - 1)
        # Each sweep has its own witnesses, and so its own level.
        low, high = np.quantile(weights - np.quantile(weights, 0.75, axis=1, keepdims=True), [0.1, 0.9])
        self.spread = float(high - low) / 2.56 if np.median(weights) > -1e300 else np.inf

    def nodes(self) -> float:
        """The mean length of the paths."""
        ticks, alpha, age = self.sweeper.target.clock, self.draws[:, :2], self.draws[:, AGE]
        levels = np.minimum(np.searchsorted(ticks.rate, selection_rate(alpha)), len(ticks.rate) - 1)
        return float(ticks.node_of[levels, np.searchsorted(self.sweeper.steps.knot, age)].mean())


def prepare(analysis: Analysis, moves: Moves, seed: np.random.SeedSequence, work: Work) -> Pilot:
    found = survey(analysis, work)
    problem = found.problem
    # A guide too coarse for a long tail of α would give a few paths there huge weights.
    usual, extreme = np.quantile(selection_rate(found.surface.spread(512)[0]), [0.75, 0.99]).tolist()
    rate = max(usual, extreme / 2, 1e-9)
    first = Resolution(max(14, round(3 * problem.data.size.sum() ** 0.25)), 0.7, rate)
    while _size(problem, first) > _MAX_GUIDE and first.stride < 1e3:
        first = Resolution(max(14, round(first.cells / 1.2)), first.stride * 1.5, rate)
    best = Pilot(Sweeper(found, first), seed, work)
    while best.spread > _GOOD_SPREAD:
        cells, stride, rate = best.sweeper.resolution
        best.sweeper.release()
        trials = []
        for finer in (Resolution(2 * cells, stride, rate), Resolution(cells, stride / 2, rate)):
            if _size(problem, finer) <= _MAX_GUIDE:
                trials.append(Pilot(Sweeper(found, finer), seed, work))
                trials[-1].sweeper.release()
        better = min(trials, key=lambda trial: trial.spread, default=best)
        if not better.spread < 0.85 * best.spread:
            break
        best = better
    if best.spread > _HOPELESS_SPREAD and _unexplained(problem.data, best.draws[:, sweep.LOG_LIKELIHOOD]):
        raise too_abrupt()
    if moves == "paper":
        best.sweeper.target = best.sweeper.target._replace(clock=_single_level(best))
    return best


def _unexplained(data: Data, log_likelihood: Array) -> bool:
    """Whether paths miss the samples by far more than chance would."""
    counted = np.maximum(data.derived + data.ancestral, 1e-300)
    best = data.log_constant + sum(xlogy(copies, copies / counted).sum() for copies in (data.derived, data.ancestral))
    return bool(best - np.median(log_likelihood) > 30 + 2 * len(counted))


def _size(problem: Problem, resolution: Resolution) -> int:
    return resolution.cells * (count_steps(problem, resolution) + len(problem.timeline.size))


def _single_level(pilot: Pilot) -> clock.Clock:
    """The paper's moves cannot change level. Each step gets what nearly all of the pilot's paths through it need,
    and at least enough to keep the weight from growing a false mode at the bound."""
    grid, prior, top_rate = pilot.sweeper.steps, pilot.sweeper.problem.prior, pilot.sweeper.top_rate
    rates, ages = selection_rate(pilot.draws[:, :2]), pilot.draws[:, AGE]
    needs = [
        clock.cells_needed(grid, prior, max(rate, 1e-9)) * (grid.knot[:-1] < age)
        for rate, age in zip(rates, ages, strict=True)
    ]
    typical = np.quantile(needs, 0.9, axis=0)
    least = np.maximum(np.diff(grid.knot) * 1.5 * top_rate, clock.cells_needed(grid, prior, 1e-9))
    return clock.build(grid, prior, [top_rate], [clock.affordable(np.maximum(typical, least))])


def schedule(pilot: Pilot, moves: Moves) -> Schedule:
    sweeper, local = pilot.sweeper, pilot.sweeper.local_moves
    if moves == "paper":
        routine = Routine(0, local, _PAPER_ROUNDS)
        return Schedule(routine, routine, 400, 2.0 * _PAPER_ROUNDS * (pilot.nodes() + 20))
    cost = len(sweeper.lattice.node) * len(sweeper.steps.knot) / 4 + (WIDTH + 4) * (pilot.nodes() + 20)
    if sweeper.problem.prior.seen:  # these two would each cost a solve, and add little to the jumps
        local = np.setdiff1d(local, [sweep.SELECTION, sweep.CHANGE])
        cost += len(sweeper.survey.unread[1].x) * len(sweeper.survey.unread[0].knot) / 8
    return Schedule(Routine(WIDTH - 1, local), Routine(WIDTH - 1, local, 6), 3, cost)


def notes(pilot: Pilot) -> Iterator[str]:
    if not pilot.sweeper.survey.surface.finished:
        yield "The posterior of α is too intricate to map in full, so the sampler may have missed a part of it."
    grid, prior = pilot.sweeper.steps, pilot.sweeper.problem.prior
    needed = clock.cells_needed(grid, prior, max(float(np.median(selection_rate(pilot.draws[:, :2]))), 1e-9))
    lived = grid.knot[:-1] < np.median(pilot.draws[:, AGE])
    if needed[lived].sum() > 1.5 * clock.affordable(needed)[lived].sum():
        yield (
            "The allele's path needs more time steps than the sampler can hold, so its results may be biased. That "
            "happens when very strong selection, or the drift of a very small population, acts for a very long time."
        )


def check_moves(moves: Moves) -> Moves:
    if moves not in ("guided", "paper"):
        raise InputError(f"moves must be guided or paper, not {repr(moves)[:40]}.", field="moves")
    return moves
