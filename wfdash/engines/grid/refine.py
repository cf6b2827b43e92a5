"""Choosing a resolution: solve, probe the posterior on a finer mesh, and refine until the two agree."""

import math
from typing import NamedTuple

import numpy as np

from wfdash.engines.grid import equation, mesh
from wfdash.engines.grid.mesh import Mesh, Resolution, selection_rate
from wfdash.engines.grid.surface import Surface, survey
from wfdash.engines.lanes import WIDTH
from wfdash.engines.problem import Problem
from wfdash.engines.work import Work
from wfdash.results.posterior import Array

_MAX_CELLS = 8192
_MAX_TABLE = 2e6  # dates × cells, which bounds memory
_TASK = 4e5  # cells × steps, summed over the batches of one task: some milliseconds


class Effort(NamedTuple):
    """How hard to try."""

    tolerance: float  # in log likelihood
    mass_tolerance: float  # of one cell of the α surface
    budget: int  # values of α in one survey
    max_work: float  # cells × steps with two free α; ten times as much with one
    surveys: int


class Solution(NamedTuple):
    surface: Surface
    resolution: Resolution
    error: float  # in log likelihood, where the posterior lies
    offset: float  # to add to the log evidence: the mean error, extrapolated away


def batches(alpha: Array, grid: Mesh) -> list[Array]:
    """Rows of (α₁, α₂) as tasks of shape (batch, 2, lane), padded by repeating rows."""
    lanes = np.resize(alpha, (-(-len(alpha) // WIDTH), WIDTH, 2)).transpose(0, 2, 1)
    size = max(1, min(int(_TASK / (len(grid.x) * len(grid.knot))), -(-len(lanes) // 2) if len(lanes) > 3 else 3))
    return [lanes[start : start + size] for start in range(0, len(lanes), size)]


def log_total(origin: Array) -> Array:
    """Each lane's log likelihood, from its parts."""
    top = origin.max(axis=-2)
    return np.asarray(top + np.log(np.exp(origin - top[..., None, :]).sum(axis=-2)))


def log_likelihood(grid: Mesh, alpha: Array, work: Work) -> Array:
    def task(lanes: Array) -> Array:
        space = equation.workspace(grid)
        origins = np.empty((len(lanes), *space.origin.shape))
        for batch, origin in zip(lanes, origins, strict=True):
            space.alpha[:] = batch
            equation.solve_backward(grid, space)
            origin[:] = space.origin
        return log_total(origins).ravel()

    return np.concatenate(list(work.map(task, batches(alpha, grid))))[: len(alpha)]


def refine(problem: Problem, effort: Effort, work: Work) -> Solution:
    max_work = effort.max_work * (1 if math.isnan(problem.dominance) else 10)
    resolution = _affordable(problem, _first_guess(problem), max_work / 8)
    for attempt in range(effort.surveys):
        grid = mesh.build(problem, resolution)
        rough = attempt == 0 and math.isnan(problem.dominance)
        surface = survey(
            problem,
            lambda alpha, grid=grid: log_likelihood(grid, alpha, work),  # type: ignore[misc]
            max(effort.mass_tolerance, 0.02 * rough),
            min(effort.budget, 1500) if rough else effort.budget,
        )
        probes = surface.spread(WIDTH * surface.corner.shape[1])[0]
        start = _suited(problem, resolution, probes, max_work) if rough else resolution
        better, errors = _settle(problem, start, probes, effort.tolerance, max_work, work)
        solution = Solution(surface, resolution, *errors[0])
        if not rough and better == resolution:
            break
        resolution = better
    return solution


def neutral_log_likelihood(problem: Problem, start: Resolution, effort: Effort, work: Work) -> tuple[float, float]:
    """The log likelihood at α = 0, and its error. It can lie far out in a tail, so it has its own mesh."""
    start = start._replace(rate=1e-9)
    errors = _settle(problem, start, np.zeros((1, 2)), effort.tolerance * 2, effort.max_work, work)
    resolution, (error, offset) = errors[0], errors[1][-1]
    return float(log_likelihood(mesh.build(problem, resolution), np.zeros((1, 2)), work)[0]) + offset, error


def _first_guess(problem: Problem) -> Resolution:
    """Cells that resolve the sharpest run of samples, and steps for selection that would show within their span."""
    timeline, sharpest, variance = problem.timeline, 1.0, 1.0
    sampled = timeline.date >= 0
    drift = np.diff(np.append(0, np.cumsum(np.diff(timeline.edge) / timeline.rho))[sampled], prepend=0)
    for size, tau in zip(problem.data.size.tolist(), drift.tolist(), strict=False):
        variance = 1 / (1 / (variance + tau) + size)
        sharpest = min(sharpest, variance)
    span = timeline.edge[sampled][-1] or timeline.edge[-1] or 1.0
    return Resolution(_even(max(96, 2 * math.pi / math.sqrt(sharpest))), 1.0, min(problem.bound / 2, 10 / span))


def _suited(problem: Problem, resolution: Resolution, probes: Array, max_work: float) -> Resolution:
    rate = float(np.quantile(selection_rate(probes), 0.75))
    return _affordable(problem, resolution._replace(rate=min(max(rate, 1e-9), 8 * resolution.rate)), max_work)


def _settle(
    problem: Problem, resolution: Resolution, probes: Array, tolerance: float, max_work: float, work: Work
) -> tuple[Resolution, list[tuple[float, float]]]:
    """Refine cells and steps, each as its own error demands. Also return (error, offset) at each stage."""
    stages = []
    while True:
        cells, stride, rate = resolution
        base, more_cells, more_steps = (
            log_likelihood(mesh.build(problem, trial), probes, work)
            for trial in (resolution, Resolution(2 * cells, stride, rate), Resolution(cells, stride / 2, rate))
        )
        misses = [(finer - base) * 4 / 3 for finer in (more_cells, more_steps)]  # both methods are of second order
        # A shift common to all α leaves their posterior alone, but hints at errors in the age and the path.
        in_cells, in_steps = (math.hypot(miss.clip(-1, 1).std(), miss.mean() / 2) for miss in misses)
        stages.append((math.hypot(in_cells, in_steps), float(sum(miss.mean() for miss in misses))))
        if stages[-1][0] <= tolerance:
            return resolution, stages
        finer, shorter = (min(max(math.sqrt(miss / (0.55 * tolerance)), 1), 2) for miss in (in_cells, in_steps))
        wanted = _affordable(problem, Resolution(_even(cells * finer), stride / shorter, rate), max_work)
        if _cost(problem, wanted) < 1.05 * _cost(problem, resolution) and wanted.stride > 0.9 * stride:
            return resolution, stages
        if len(stages) == 8:
            return resolution, stages
        if stages[-1][0] > 0.3 and len(probes) > 1:
            return wanted, stages  # the probes may sit on a false mode, which a new survey will remove
        resolution = wanted


def _affordable(problem: Problem, resolution: Resolution, max_work: float) -> Resolution:
    most = min(_MAX_CELLS, _MAX_TABLE / len(problem.data.size))
    resolution = resolution._replace(cells=_even(min(resolution.cells, most)))
    while _cost(problem, resolution) > max_work and resolution.cells > 64:
        resolution = Resolution(_even(resolution.cells / 1.1 - 1), resolution.stride * 1.1, resolution.rate)
    return resolution


def _cost(problem: Problem, resolution: Resolution) -> int:
    return resolution.cells * (mesh.count_steps(problem, resolution) + 1)


def _even(cells: float) -> int:
    return 2 * round(cells / 2)
