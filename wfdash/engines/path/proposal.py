"""Where guided jumps draw selection from: the grid's rough posterior, flat on each tile, with its tails fattened."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from wfdash.engines.arrays import Array, Index
from wfdash.engines.bins import locate
from wfdash.engines.grid.surface import TILES, Surface
from wfdash.engines.path.witness import witness_chances
from wfdash.engines.problem import Problem
from wfdash.jit import inner


class ChangeTable(NamedTuple):
    """The time of a change given α, flat between edges. Each tile takes the row of an α near it."""

    edge: Array  # only one if the time is fixed
    cumulative: Array  # (row, edge)
    row: Index  # (cell, tile)


class Proposer(NamedTuple):
    """Cells in v = asinh(α / unit), as in `Surface`."""

    corner: Array
    width: Array
    mass: Array  # (cell, tile)
    cumulative: Array
    unit: float
    dominance: float
    change: ChangeTable
    looseness: Array  # cumulative: each row's chance to have its date drawn with the path
    witness: Array  # as `witness_chances` gives them


def build(surface: Surface, shares: dict[float, float], change: ChangeTable, problem: Problem) -> Proposer:
    """A mixture of the posterior density raised to some powers; `shares` gives each power's part of the draws."""
    log_area = surface.corner.shape[1] * np.log(surface.width)[:, None]
    mass = np.zeros_like(surface.log_mass)
    for power, share in shares.items():
        tempered = power * (surface.log_mass - log_area) + log_area
        part = np.exp(np.maximum(tempered - tempered.max(), -300))
        mass += share * part / part.sum()
    cumulative = np.append(0, np.cumsum(mass))
    cells = surface.corner, surface.width, mass, cumulative / cumulative[-1], surface.unit, surface.dominance
    return Proposer(*cells, change, _looseness(problem), witness_chances(problem.data, problem.prior.standing))


def change_table(surface: Surface, edge: Array, alpha: Array, log_likelihood: Array) -> ChangeTable:
    """From the log likelihood at (`alpha`, `edge`)."""
    if len(edge) == 1:
        return ChangeTable(edge, np.zeros((1, 1)), np.zeros(surface.log_mass.shape, np.int64))
    height = np.exp(0.8 * (log_likelihood - log_likelihood.max(axis=1, keepdims=True)))
    mass = (height[:, 1:] + height[:, :-1]) * np.diff(edge)
    mass /= mass.sum(axis=1, keepdims=True)
    mass = 0.87 * mass + 0.1 * mass.mean(axis=0) + 0.03 * np.diff(edge) / np.ptp(edge)
    cumulative = np.pad(np.cumsum(mass, axis=1), ((0, 0), (1, 0)))
    return ChangeTable(edge, np.ascontiguousarray(cumulative / cumulative[:, -1:]), surface.nearest(alpha))


def _looseness(problem: Problem) -> Array:
    """Large samples with wide ranges pin the path, and so does a standing variant's oldest. Such a date must move
    with the path, if it is to move far."""
    slots = problem.slots
    pull = problem.data.size * np.diff(slots.ends)[:, 0] ** 2 * (slots.first < slots.last)
    if problem.prior.standing and (oldest := (slots.last > slots.first.max()) & (pull > 0)).any():
        pull = pull + oldest * (pull.sum() / oldest.sum())
    return np.append(0, np.cumsum(pull)) / pull.sum() if pull.any() else np.empty(0)


@inner
def draw_loose(proposer: Proposer, rng: Generator, loose: Index) -> None:
    """A few different rows, or none: how many suit the data is not known."""
    count = 0
    for i in range(len(loose)):
        loose[i] = -1
    for _ in range(int(rng.random() ** 2 * (3 * len(loose))) if len(proposer.looseness) else 0):
        row = locate(proposer.looseness, rng.random())
        for i in range(count):
            row = -1 if loose[i] == row else row
        if row >= 0 and count < len(loose):
            loose[count], count = row, count + 1


@inner
def draw(proposer: Proposer, rng: Generator) -> tuple[float, float, float, float]:
    """α₁, α₂, the time of their change, and the log density of all three."""
    cell, tile = divmod(locate(proposer.cumulative, rng.random()), proposer.mass.shape[1])
    side = proposer.width[cell] / TILES
    alpha2 = proposer.unit * math.sinh(proposer.corner[cell, -1] + side * (tile % TILES + rng.random()))
    alpha1 = proposer.dominance * alpha2
    if math.isnan(proposer.dominance):
        alpha1 = proposer.unit * math.sinh(proposer.corner[cell, 0] + side * (tile // TILES + rng.random()))
    edge, cumulative, row = proposer.change
    change = edge[0]
    if len(edge) > 1:
        k = locate(cumulative[row[cell, tile]], rng.random())
        change = edge[k] + rng.random() * (edge[k + 1] - edge[k])
    return alpha1, alpha2, change, _log_density(proposer, cell, tile, alpha1, alpha2, change)


@inner
def log_density(proposer: Proposer, alpha1: float, alpha2: float, change: float) -> float:
    free = math.isnan(proposer.dominance)
    first, second = math.asinh(alpha1 / proposer.unit), math.asinh(alpha2 / proposer.unit)
    for cell in range(len(proposer.width)):
        row = (first - proposer.corner[cell, 0]) / proposer.width[cell] if free else 0.0
        column = (second - proposer.corner[cell, -1]) / proposer.width[cell]
        if 0 <= row < 1 and 0 <= column < 1:
            return _log_density(proposer, cell, int(row * TILES) * TILES + int(column * TILES), alpha1, alpha2, change)
    return -math.inf


@inner
def _log_density(proposer: Proposer, cell: int, tile: int, alpha1: float, alpha2: float, change: float) -> float:
    side = proposer.width[cell] / TILES
    density = proposer.mass[cell, tile] / (side * math.hypot(alpha2, proposer.unit))
    if math.isnan(proposer.dominance):
        density /= side * math.hypot(alpha1, proposer.unit)
    edge, cumulative, row = proposer.change
    if len(edge) > 1:
        k = locate(edge, change)
        density *= (cumulative[row[cell, tile], k + 1] - cumulative[row[cell, tile], k]) / (edge[k + 1] - edge[k])
    return math.log(density)
