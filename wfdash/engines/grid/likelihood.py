"""The log likelihood of many α, sixteen to a solve, averaged over the time of a change and over datings."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from wfdash.engines import lanes
from wfdash.engines.arrays import Array, Index
from wfdash.engines.grid import equation, mesh
from wfdash.engines.grid.mesh import Emissions, Mesh, Resolution, Steps
from wfdash.engines.grid.step import workspace
from wfdash.engines.lanes import WIDTH
from wfdash.engines.problem import Prior, Problem, build
from wfdash.engines.work import Work
from wfdash.model import Analysis

_TASK = 4e5  # cells × steps, summed over the batches of one task: some milliseconds
_MEETINGS = 400  # times of a change, at most
_NO_KNOTS = np.empty(0, np.int64)


class Changes(NamedTuple):
    """The times at which a change is tried. Beyond the ends of the steps, the likelihood is that at the nearest."""

    time: Array
    knots: Index  # none if the time is fixed
    place: Index  # of each time among `knots`
    log_weight: Array


def lay_changes(prior: Prior, steps: Steps) -> Changes:
    if prior.youngest == prior.oldest:
        return Changes(np.array([prior.oldest]), _NO_KNOTS, _NO_KNOTS, np.zeros(1))
    first, last = (np.abs(steps.knot - end).argmin() for end in (prior.youngest, prior.oldest))
    knots = np.unique(np.linspace(first, last, _MEETINGS).round().astype(np.int64))
    time = np.unique(
        np.concatenate([[prior.youngest, prior.oldest], steps.knot[knots].clip(prior.youngest, prior.oldest)])
    )
    place = np.interp(time, steps.knot[knots], np.arange(len(knots))).round().astype(np.int64)
    width = np.diff(time, prepend=time[0], append=time[-1])
    return Changes(time, knots, place, np.log((width[1:] + width[:-1]) / (2 * np.ptp(time))))


class _Solver:
    """The likelihood on one mesh, at each time of the change."""

    def __init__(self, grid: Mesh, changes: Changes):
        self._grid, self._changes = grid, changes
        self._taps = equation.taps(grid, changes.knots, equation.LEAD)
        if len(changes.knots):
            self._neutral = self._pass(np.zeros((1, 2, WIDTH)), not grid.stops, self._taps)
            self._taps = self._taps._replace(role=equation.MEET)

    def __call__(self, batches: Array) -> Array:
        """(batch, time, lane)."""
        grid, changes = self._grid, self._changes
        met, origin = self._pass(batches, grid.stops and len(changes.knots) > 0, self._taps)
        if not len(changes.knots):
            equation.add_up(origin, total := lanes.empty(len(batches), 1))
            return total
        met += self._neutral[0]
        if not grid.standing:
            origin = (self._neutral[1] if grid.stops else origin)[:, : changes.knots[-1]]
            top = origin.max(axis=1, keepdims=True, initial=-1e300)
            with np.errstate(divide="ignore"):
                younger = np.log(
                    np.pad(np.cumsum(np.exp(origin - top), axis=1), ((0, 0), (1, 0), (0, 0)))[:, changes.knots]
                )
            met = np.logaddexp(met, younger + top)
        return np.asarray(met[:, changes.place])

    def _pass(self, batches: Array, forward: bool, taps: equation.Taps) -> tuple[Array, Array]:
        grid, knots, count = self._grid, self._changes.knots, len(batches)
        met, origin, selections = lanes.empty(count, len(knots)), equation.origins(grid, count), lanes.empty(count, 3)
        until = int(knots[0 if forward else -1]) if len(knots) else len(grid.rho)
        selections[:, :2] = batches
        selections[:, 2] = (-math.inf if grid.stops else math.inf) if len(knots) else self._changes.time[0]
        equation.solve(grid, workspace(grid), taps._replace(met=met), selections, forward, until, origin)
        return met, origin


class Likelihood:
    """Of one problem, at any resolution. `datings` give each row a slot, and `log_weights` are theirs in the average.

    Under ascertainment it is divided by the chance that the allele is seen, for each time of the change and dating.
    """

    def __init__(
        self, problem: Problem, work: Work, datings: Sequence[Index] | None = None, log_weights: Array | None = None
    ):
        self.problem, self.work = problem, work
        self.datings = [problem.slots.recorded] if datings is None else list(datings)
        self.log_weights = np.zeros(len(self.datings)) if log_weights is None else log_weights
        self.spent = 0  # cells × steps × α
        self._steps = lru_cache(2)(partial(mesh.lay_steps, problem))
        self._emissions = lru_cache(2 + 2 * problem.prior.seen)(self._lay_emissions)
        self._solvers = lru_cache(1)(self._lay_solvers)

    def steps(self, resolution: Resolution) -> Steps:
        return self._steps(resolution._replace(cells=0))

    def mesh(self, resolution: Resolution, dating: int = 0, unread: bool = False) -> Mesh:
        emissions = self._emissions(dating, resolution.cells, unread)
        return mesh.lay_mesh(self.problem.prior, self.steps(resolution), emissions)

    def changes(self, resolution: Resolution) -> Changes:
        return lay_changes(self.problem.prior, self.steps(resolution))

    def __call__(self, resolution: Resolution, alpha: Array) -> Array:
        return log_total(self.by_dating(resolution, alpha) + self.log_weights[:, None])

    def by_dating(self, resolution: Resolution, alpha: Array) -> Array:
        """(dating, α), without their weights."""
        log_weight = self.changes(resolution).log_weight[:, None]
        each = self._each(resolution, [alpha] * len(self.datings), lambda table: log_total(table + log_weight).ravel())
        return np.array(each)

    def by_change(self, resolution: Resolution, alphas: Sequence[Array]) -> list[Array]:
        """(α, time of the change) for each dating, given its own values of α."""
        return self._each(resolution, alphas, lambda table: np.concatenate(table.transpose(0, 2, 1)))

    def _each(self, resolution: Resolution, alphas: Sequence[Array], reduce: Callable[[Array], Array]) -> list[Array]:
        cost = resolution.cells * len(self.steps(resolution).knot)
        self.spent += cost * sum(max(len(alpha), WIDTH) for alpha in alphas)

        def task(job: tuple[int, Array]) -> Array:
            read, *unread = self._solvers(resolution, job[0])
            return reduce(read(job[1]) - sum(solver(job[1]) for solver in unread))

        if len(alphas) == 1:
            self._solvers(resolution, 0)  # once, rather than by each thread
        whole = len(alphas) > 3  # then a dating is a task, so that its mesh is laid once
        jobs = [(i, part) for i, alpha in enumerate(alphas) for part in batches(alpha, 0 if whole else cost)]
        parts: list[list[Array]] = [[] for _ in alphas]
        for (i, _), part in zip(jobs, self.work.map(task, jobs), strict=True):
            parts[i].append(part)
        return [np.concatenate(part or [np.empty(0)])[: len(alpha)] for part, alpha in zip(parts, alphas, strict=True)]

    def _lay_emissions(self, dating: int, cells: int, unread: bool) -> Emissions:
        return mesh.lay_emissions(self.problem, self.datings[dating], cells, unread)

    def _lay_solvers(self, resolution: Resolution, dating: int) -> list[_Solver]:
        read = _Solver(self.mesh(resolution, dating), self.changes(resolution))
        return [read, self._unread_solver(resolution, dating)] if self.problem.prior.seen else [read]

    def _unread_solver(self, resolution: Resolution, dating: int) -> _Solver:
        grid, changes = self.mesh(resolution, dating, True), self.changes(resolution)
        # Layer 1 of a backward pass is 1 throughout, and need not be advanced.
        return _Solver(grid if len(changes.knots) else grid._replace(layered=0), changes)


class ChanceSeen(Likelihood):
    """The log chance that some sample holds a true copy."""

    def _lay_solvers(self, resolution: Resolution, dating: int) -> list[_Solver]:
        return [self._unread_solver(resolution, dating)]


def at_recorded_dates(analysis: Analysis, work: Work, **settings: Any) -> Likelihood:
    """With `settings` in place of the model's."""
    model = replace(analysis.model, uncertain_dates=False, **settings)
    return Likelihood(build(analysis if model == analysis.model else replace(analysis, model=model)), work)


def batches(rows: Array, cost: float) -> list[Array]:
    """Rows as tasks of shape (batch, column, lane), padded by repeating rows. `cost` is a batch's cells × steps."""
    count = -(-len(rows) // WIDTH)
    packed = np.resize(rows, (count, WIDTH, rows.shape[1])).transpose(0, 2, 1)
    size = max(1, min(int(_TASK / cost), -(-count // 2) if count > 3 else 3) if cost else count)
    return [packed[start : start + size] for start in range(0, count, size)]


def log_total(parts: Array) -> Array:
    """The log of a sum along the last axis but one, from the logs of its parts."""
    top = parts.max(axis=-2, initial=-1e300)
    return np.asarray(top + np.log(np.exp(parts - top[..., None, :]).sum(axis=-2) + 1e-300))
