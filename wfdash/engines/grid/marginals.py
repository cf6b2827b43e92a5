"""The age and the frequency path, averaged over values of α that stand for its posterior."""

import math

import numpy as np

from wfdash.engines import bins, lanes
from wfdash.engines.grid import equation
from wfdash.engines.grid.likelihood import batches, log_total
from wfdash.engines.grid.mesh import Mesh, Steps
from wfdash.engines.jit import kernel
from wfdash.engines.problem import Index
from wfdash.engines.work import Work
from wfdash.results.posterior import FREQUENCY_LEVELS, Array

_GOLDEN = (math.sqrt(5) - 1) / 2
_SHOWN_KNOTS = 160


def shown_knots(grid: Mesh | Steps) -> Index:
    """Every sample date, and enough other knots to draw a smooth path."""
    spaced = np.linspace(0, len(grid.rho), _SHOWN_KNOTS).round().astype(np.int64)
    return np.union1d(spaced, np.flatnonzero(grid.date >= 0))


def marginals(grid: Mesh, alpha: Array, knots: Index, ages_each: int, work: Work) -> tuple[Array, Array]:
    """The mass at (knot, node), and `ages_each` evenly spread ages for each row of `alpha` (whole batches)."""
    row = np.full((len(grid.knot), 2), -1, np.int64)
    row[knots, 1] = np.arange(len(knots))

    def task(numbered: tuple[int, Array]) -> tuple[Array, Array]:
        number, group = numbered
        space, born = equation.workspace(grid, row), lanes.empty(len(grid.knot))
        mass, ages = np.zeros((len(knots), len(grid.x))), np.zeros((len(group), lanes.WIDTH, ages_each))
        born[:] = grid.standing
        for index, batch in enumerate(group):
            space.alpha[:] = batch
            equation.solve_backward(grid, space)
            if not grid.standing:
                born[-2::-1] = np.cumsum(np.exp(space.origin - log_total(space.origin))[::-1], axis=0).clip(0, 1)
                _spread_ages(grid.knot, space.origin, (number * len(group) + index) * lanes.WIDTH, ages[index])
            equation.solve_forward(grid, space, born, mass)
        return mass, ages.ravel()

    total, ages = np.zeros((len(knots), len(grid.x))), []
    for mass, part in work.map(task, list(enumerate(batches(alpha, grid)))):
        total += mass
        ages.append(part)
    return total / total.sum(axis=1, keepdims=True), np.concatenate(ages)


def frequency_quantiles(mass: Array) -> Array:
    """(level, knot). The end nodes are atoms at 0 and 1; the mass of any other is spread across its cell."""
    cells = mass.shape[1] - 1
    y = np.concatenate([[0], np.arange(1.5, cells - 1), [cells]]) * np.pi / cells
    cumulative = np.cumsum(mass[:, :-1], axis=1)
    angles = np.array([np.interp(FREQUENCY_LEVELS, row, y) for row in cumulative]).T
    return np.asarray(np.sin(angles / 2) ** 2)


@kernel
def _spread_ages(knot: Array, origin: Array, first: int, ages: Array) -> None:
    cumulative, count = np.empty(len(knot)), ages.shape[1]
    for lane in range(lanes.WIDTH):
        bins.accumulate(origin[:, lane], cumulative)
        shift = (0.5 + (first + lane) * _GOLDEN) % 1
        for i in range(count):
            # 13 scatters the order, so that age does not follow α within a lane's draws.
            ages[lane, i] = bins.quantile(knot, origin[:, lane], cumulative, (13 * i % count + shift) / count)
