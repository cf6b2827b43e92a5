"""The time of a change, the age and the frequency path, averaged over values of α that stand for its posterior."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from wfdash.engines import bins, lanes
from wfdash.engines.arrays import Array, Index
from wfdash.engines.grid import equation
from wfdash.engines.grid.likelihood import Likelihood, batches, log_total
from wfdash.engines.grid.mesh import Resolution, Steps
from wfdash.engines.grid.refine import Effort, within_reach
from wfdash.engines.grid.step import workspace
from wfdash.engines.problem import Problem
from wfdash.jit import kernel

_GOLDEN = (math.sqrt(5) - 1) / 2
_SHOWN_KNOTS = 160
_SETTLED = 0.007  # in probability


class StandIns(NamedTuple):
    """Values of α, each with a dating and a time of the change from their posterior given that α."""

    selection: Array  # rows of (α₁, α₂, time of the change)
    dating: Index
    changes: Array  # more such times for each, evenly spread


def shown_knots(problem: Problem, steps: Steps) -> Index:
    """Every recorded date, and enough other knots to draw a smooth path back from the latest."""
    dated = np.flatnonzero(np.isin(steps.slot, problem.slots.recorded))
    spaced = np.linspace(dated[0], dated[-1] if problem.prior.standing else len(steps.rho), _SHOWN_KNOTS)
    return np.union1d(spaced.round().astype(np.int64), dated)


def stand_ins(likelihood: Likelihood, resolution: Resolution, alpha: Array, each: int) -> StandIns:
    dating, number = np.zeros(len(alpha), np.int64), np.arange(len(alpha))
    if len(likelihood.datings) > 1:
        # Neighbours share the weights of one α among them, which spares most of the solves.
        run = max(len(alpha) // 32, 1)
        table = likelihood.by_dating(resolution, alpha[run // 2 :: run]) + likelihood.log_weights[:, None]
        cumulative = np.cumsum(np.exp(table - log_total(table)), axis=0)[:-1, number // run]
        dating = (cumulative < (0.5 + number * math.sqrt(2)) % 1).sum(axis=0)
    time = likelihood.changes(resolution).time
    changes = np.full((len(alpha), each), time[0])
    if len(time) > 1:
        groups = [number[dating == i] for i in range(len(likelihood.datings))]
        tables = likelihood.by_change(resolution, [alpha[group] for group in groups])
        table = np.concatenate([table for table in tables if len(table)])[np.argsort(np.concatenate(groups))]
        _spread(time, np.logaddexp(table[:, 1:], table[:, :-1]) + np.log(np.diff(time)), number, changes)
    one = changes[number, ((number * math.sqrt(3)) % 1 * each).astype(int) * pow(13, -1, each) % each]
    return StandIns(np.column_stack([alpha, one]), dating, changes)


def marginals(
    likelihood: Likelihood, resolution: Resolution, chosen: StandIns, knots: Index, ages_each: int
) -> tuple[Array, Array]:
    """The mass at (knot, node), and `ages_each` evenly spread ages for each stand-in."""

    def task(job: tuple[int, Array]) -> tuple[Array, Index, Array]:
        grid, numbers = likelihood.mesh(resolution, job[0]), job[1][:, 0].astype(np.int64)
        space, taps, origin = workspace(grid), equation.taps(grid, knots, equation.KEEP), equation.origins(grid, 1)
        ages = np.zeros((len(numbers), lanes.WIDTH, ages_each))
        for number, weight, found in zip(numbers, job[1][:, 1], ages, strict=True):
            selection, taps.weight[0], taps.born[:] = chosen.selection[number].T[None].copy(), weight, weight
            equation.solve(grid, space, taps, selection, False, len(grid.rho), origin)
            if not grid.standing:
                older = np.cumsum(np.exp(origin[0] - log_total(origin[0]))[::-1], axis=0)[::-1].clip(0, 1)
                taps.born[:] *= np.pad(older, ((0, 1), (0, 0)))[knots]
                _spread(grid.knot, np.ascontiguousarray(origin[0].T), number, found)
            equation.solve(grid, space, taps._replace(role=equation.WEIGH), selection, True, 0, origin)
        return taps.marginal, numbers.ravel(), ages.reshape(-1, ages_each)

    jobs, cost = [], resolution.cells * len(likelihood.steps(resolution).knot)
    for dating in np.unique(chosen.dating).tolist():
        numbers = np.flatnonzero(chosen.dating == dating)
        place = np.arange(-(-len(numbers) // lanes.WIDTH) * lanes.WIDTH)  # lanes to spare get no weight
        rows = np.column_stack([np.resize(numbers, len(place)), place < len(numbers)])
        jobs += [(dating, part) for part in batches(rows, cost)]
    total, ages = np.zeros((len(knots), resolution.cells + 1)), np.empty((len(chosen.dating), ages_each))
    for mass, numbers, found in likelihood.work.map(task, jobs):
        total += mass
        ages[numbers] = found
    return total / total.sum(axis=1, keepdims=True), ages.ravel()


def settle(likelihood: Likelihood, resolution: Resolution, alpha: Array, effort: Effort) -> Resolution:
    """Refine until the age and the frequencies stand still. A mesh can be right for the likelihood and not for them."""
    chosen = stand_ins(likelihood, resolution, alpha, 32)

    @cache
    def solve(trial: Resolution) -> tuple[Array, Array]:
        dated = np.flatnonzero(likelihood.steps(trial).slot >= 0)
        mass, ages = marginals(likelihood, trial, chosen, dated[:: -(-len(dated) // 12)], 256)
        return mass, np.sort(ages)

    for _ in range(3):
        cells, stride, rate = resolution
        trials = (Resolution(2 * cells, stride, rate), Resolution(cells, stride / 2, rate))
        in_cells, in_steps = (
            within_reach(likelihood.problem, trial, effort) and _gap(solve(resolution), solve(trial)) > _SETTLED
            for trial in trials
        )
        finer = Resolution(cells * (1 + in_cells), stride / (1 + in_steps), rate)
        if finer == resolution or not within_reach(likelihood.problem, finer, effort):
            break
        resolution = finer
    return resolution


def _gap(coarse: tuple[Array, Array], fine: tuple[Array, Array]) -> float:
    """The largest difference between two meshes' distribution functions, of a frequency or of the age."""
    (y, ours), (finer_y, theirs) = _cumulative(coarse[0]), _cumulative(fine[0])
    gaps = [np.abs(np.interp(y, finer_y, other) - row).max() for row, other in zip(ours, theirs, strict=True)]
    ranks = [np.searchsorted(ages, fine[1]) / len(ages) for ages in (coarse[1], fine[1])]
    return float(max(*gaps, np.abs(ranks[0] - ranks[1]).max()))


def _cumulative(mass: Array) -> tuple[Array, Array]:
    """y, and the mass up to it. The end nodes are atoms at 0 and 1; the mass of any other is spread across its cell."""
    cells = mass.shape[1] - 1
    return np.concatenate([[0], np.arange(1.5, cells - 1), [cells]]) * np.pi / cells, np.cumsum(mass[:, :-1], axis=1)


def frequency_quantiles(mass: Array, levels: Array) -> Array:
    """(level, knot)."""
    y, cumulative = _cumulative(mass)
    angles = np.array([np.interp(levels, row, y) for row in cumulative]).T
    return np.asarray(np.sin(angles / 2) ** 2)


@kernel
def _spread(edge: Array, log_mass: Array, number: Index, draws: Array) -> None:
    """Fill each row of `draws` evenly from that row of `log_mass`. Its `number` shifts it against the other rows."""
    cumulative, count = np.empty(len(edge)), draws.shape[1]
    for row in range(len(draws)):
        bins.accumulate(log_mass[row], cumulative)
        shift = (0.5 + number[row] * _GOLDEN) % 1
        for i in range(count):
            # 13 scatters the order, so that a row's draws do not follow α.
            draws[row, i] = bins.quantile(edge, log_mass[row], cumulative, (13 * i % count + shift) / count)
