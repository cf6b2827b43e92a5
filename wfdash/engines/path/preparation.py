"""What is settled before a chain moves: the guide's mesh, the clock, and the routine of moves."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.special import xlogy

from wfdash.engines import problem as problems
from wfdash.engines.grid.likelihood import Likelihood
from wfdash.engines.grid.mesh import Resolution, count_steps, selection_rate
from wfdash.engines.grid.refine import Effort, refine
from wfdash.engines.lanes import WIDTH
from wfdash.engines.path import atlas, chain, clock
from wfdash.engines.path.ground import Ground, too_abrupt
from wfdash.engines.problem import Data, Problem
from wfdash.engines.work import Work
from wfdash.model import Analysis, InputError
from wfdash.results.posterior import Array

Moves = Literal["guided", "paper"]

_EFFORT = Effort(tolerance=0.1, mass_tolerance=4e-3, budget=20_000, max_work=1e6, surveys=7)
_SWEEPS = 10  # of the paper's moves, from one draw to the next
_MAX_GUIDE = 2e5  # cells × rows; a thread then needs up to about 50 MB
_GOOD_SPREAD = 0.45  # of the log importance weights
_HOPELESS_SPREAD = 2.5
BATCH = (chain.PREPARE, *[chain.JUMP, chain.RECORD] * (WIDTH - 1))


class Routine(NamedTuple):
    """What a chain does over and over."""

    batch: list[int]
    warmup_batch: list[int]
    warmup_batches: int
    cost: float  # of a batch, in path nodes


class Pilot:
    """A few guided jumps, to judge a mesh by how little their importance weights vary."""

    def __init__(self, ground: Ground, seed: np.random.SeedSequence, work: Work):
        def task(rng: Generator) -> Array:
            return ground.run(ground.new_chain(), rng, np.array(BATCH * 3, np.int64), atlas=exact).value

        exact = atlas.build(ground.surface, {1.0: 1.0})
        self.ground = ground
        self.draws = np.concatenate(list(work.map(task, np.random.default_rng(seed).spawn(2))))
        low, high = np.quantile(np.maximum(self.draws[:, 4], -1e300), [0.1, 0.9])
        self.spread = float(high - low) / 2.56

    def nodes(self) -> float:
        """The mean length of the paths."""
        ticks, alpha, age = self.ground.target.clock, self.draws[:, :2], self.draws[:, 2]
        levels = np.minimum(np.searchsorted(ticks.rate, selection_rate(alpha)), len(ticks.rate) - 1)
        return float(ticks.node_of[levels, np.searchsorted(self.ground.steps.knot, age)].mean())


def prepare(analysis: Analysis, moves: Moves, seed: np.random.SeedSequence, work: Work) -> Pilot:
    problem = problems.build(analysis)
    surface = refine(Likelihood(problem, work), _EFFORT).surface
    # A guide too coarse for a long tail of α would give a few paths there huge weights.
    usual, extreme = np.quantile(selection_rate(surface.spread(512)[0]), [0.75, 0.99]).tolist()
    rate = max(usual, extreme / 2, 1e-9)
    first = Resolution(max(14, round(3 * problem.data.size.sum() ** 0.25)), 0.7, rate)
    while _size(problem, first) > _MAX_GUIDE and first.stride < 1e3:
        first = Resolution(max(14, round(first.cells / 1.2)), first.stride * 1.5, rate)
    best = Pilot(Ground(problem, surface, first), seed, work)
    while best.spread > _GOOD_SPREAD:
        cells, stride, rate = best.ground.resolution
        best.ground.release()
        trials = []
        for finer in (Resolution(2 * cells, stride, rate), Resolution(cells, stride / 2, rate)):
            if _size(problem, finer) <= _MAX_GUIDE:
                trials.append(Pilot(Ground(problem, surface, finer), seed, work))
                trials[-1].ground.release()
        better = min(trials, key=lambda trial: trial.spread, default=best)
        if not better.spread < 0.85 * best.spread:
            break
        best = better
    if best.spread > _HOPELESS_SPREAD and _unexplained(problem.data, best.draws[:, 3]):
        raise too_abrupt()
    if moves == "paper":
        best.ground.target = best.ground.target._replace(clock=_single_level(best))
    return best


def _unexplained(data: Data, log_likelihood: Array) -> bool:
    """Whether paths miss the samples by far more than chance would."""
    counted = np.maximum(data.derived + data.ancestral, 1e-300)
    best = data.log_constant + sum(xlogy(copies, copies / counted).sum() for copies in (data.derived, data.ancestral))
    return bool(best - np.median(log_likelihood) > 30 + 2 * len(counted) + len(data.calls))


def _size(problem: Problem, resolution: Resolution) -> int:
    return resolution.cells * (count_steps(problem, resolution) + len(problem.data.size))


def _single_level(pilot: Pilot) -> clock.Clock:
    """The paper's moves cannot change level. Each step gets what nearly all of the pilot's paths through it need,
    and at least enough to keep the weight from growing a false mode at the bound."""
    grid, top_rate = pilot.ground.steps, pilot.ground.top_rate
    rates, ages = selection_rate(pilot.draws[:, :2]), pilot.draws[:, 2]
    needs = [
        clock.cells_needed(grid, max(rate, 1e-9)) * (grid.knot[:-1] < age)
        for rate, age in zip(rates, ages, strict=True)
    ]
    typical = np.quantile(needs, 0.9, axis=0)
    least = np.maximum(np.diff(grid.knot) * 1.5 * top_rate, clock.cells_needed(grid, 1e-9))
    return clock.build(grid, [top_rate], [clock.affordable(np.maximum(typical, least))])


def routine(pilot: Pilot, moves: Moves) -> Routine:
    ground = pilot.ground
    sweep = [chain.COVER if move == chain.INTERIOR else move for move in ground.local_moves()]
    if moves == "paper":
        batch = [*sweep * _SWEEPS, chain.RECORD]
        return Routine(batch, batch, 400, 2.0 * _SWEEPS * (pilot.nodes() + 20))
    guides = len(ground.lattice.node) * len(ground.steps.knot) / 4
    return Routine([*BATCH, *sweep], [*BATCH, *sweep * 6], 3, guides + (WIDTH + 4) * (pilot.nodes() + 20))


def notes(pilot: Pilot) -> Iterator[str]:
    if not pilot.ground.surface.finished:
        yield "The posterior of α is too intricate to map in full, so the sampler may have missed a part of it."
    grid = pilot.ground.steps
    needed = clock.cells_needed(grid, max(float(np.median(selection_rate(pilot.draws[:, :2]))), 1e-9))
    lived = grid.knot[:-1] < np.median(pilot.draws[:, 2])
    if needed[lived].sum() > 1.5 * clock.affordable(needed)[lived].sum():
        yield (
            "The allele's path needs more time steps than the sampler can hold, so its results may be biased. That "
            "happens when very strong selection, or the drift of a very small population, acts for a very long time."
        )


def check_moves(moves: Moves) -> Moves:
    if moves not in ("guided", "paper"):
        raise InputError(f"moves must be guided or paper, not {repr(moves)[:40]}.", field="moves")
    return moves
